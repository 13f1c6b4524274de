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
