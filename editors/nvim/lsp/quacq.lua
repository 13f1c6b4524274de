---@type vim.lsp.Config
return {
  cmd = { 'quacq', 'lsp' },
  filetypes = { 'quacq' },
  root_markers = { '.git' },
  init_options = { questionView = true },
  handlers = {
    ['quacq/state'] = function(_, state)
      require('quacq').on_state(state)
    end,
  },
  commands = {
    -- A start from a code action or a lens opens the window too.
    ['quacq.start'] = function(_, context)
      require('quacq').start(context.bufnr)
    end,
  },
}
