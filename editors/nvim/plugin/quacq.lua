if vim.g.loaded_quacq or vim.fn.has('nvim-0.11') == 0 then
  return
end
vim.g.loaded_quacq = true

vim.api.nvim_create_user_command('Quacq', function(command)
  require('quacq').command(command.args)
end, {
  nargs = '*',
  desc = 'Finish the model by answering questions',
  complete = function(lead, line)
    return require('quacq').complete(lead, line)
  end,
})

local group = vim.api.nvim_create_augroup('quacq', {})

-- Also when the file type is set, since Neovim then detaches the servers that do not list it.
vim.api.nvim_create_autocmd({ 'BufReadPost', 'BufNewFile', 'FileType' }, {
  group = group,
  callback = function(event)
    if vim.api.nvim_buf_get_name(event.buf):find('%.mzn$') then
      vim.schedule(function()
        -- `is_enabled` came with Neovim 0.11.2. Before that, `:Quacq` attaches.
        if vim.lsp.is_enabled and vim.lsp.is_enabled('quacq') then
          require('quacq.server').attach_to_minizinc(event.buf)
        end
      end)
    end
  end,
})

vim.api.nvim_create_autocmd('LspAttach', {
  group = group,
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == 'quacq' then
      require('quacq.files').restore_data(event.buf)
    end
  end,
})
