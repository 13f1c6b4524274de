---@type vim.lsp.Config
return {
  cmd = { 'quacq', 'lsp' },
  filetypes = { 'quacq' },
  root_markers = { '.git' },
  init_options = { questionView = true, ask = { 'rule', 'bound', 'choice' } },
  handlers = {
    ['workspace/applyEdit'] = require('quacq.unnamed').apply_edit,
    ['textDocument/publishDiagnostics'] = require('quacq.unnamed').publish_diagnostics,
    ['quacq/state'] = function(_, state)
      require('quacq').on_state(state)
    end,
  },
  commands = {
    -- A start from a code action or a lens opens the window too.
    ['quacq.start'] = function(_, context)
      require('quacq').start(context.bufnr)
    end,
    -- A choice of data is remembered.
    ['quacq.useData'] = function(command, context)
      local chosen = command.arguments[1].files
      if chosen then
        require('quacq.files').use_data(context.bufnr, chosen)
      else
        require('quacq.files').choose_data(context.bufnr)
      end
    end,
  },
}
