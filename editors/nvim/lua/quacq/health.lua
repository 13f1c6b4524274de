local M = {}

---@param command string
local function check_binary(command)
  local path = vim.fn.exepath(command)
  if path == '' then
    vim.health.error(('`%s` was not found'):format(command), {
      "Install quacq's wheel with `pip install`, and put pip's scripts folder on PATH.",
      "Or run `cargo install --locked --path .` in quacq's source folder, and put Cargo's bin folder on PATH.",
      "Or name the binary: vim.lsp.config('quacq', { cmd = { '/path/to/quacq', 'lsp' } })",
    })
    return
  end
  local result = vim.system({ path, '--version' }, { text = true }):wait(10000)
  if result.code == 0 then
    vim.health.ok(('%s at %s'):format(vim.trim(result.stdout), path))
  else
    vim.health.error(('`%s --version` failed: %s'):format(path, result.stderr or ''))
  end
end

function M.check()
  vim.health.start('quacq')
  if vim.fn.has('nvim-0.11') == 0 then
    vim.health.error('Neovim 0.11 or later is needed')
    return
  end
  vim.health.ok('Neovim ' .. tostring(vim.version()))

  local cmd = vim.lsp.config.quacq.cmd
  if type(cmd) == 'table' then
    check_binary(cmd[1])
  end

  -- `is_enabled` came with Neovim 0.11.2.
  if vim.lsp.is_enabled and not vim.lsp.is_enabled('quacq') then
    vim.health.warn('The language server is not enabled', "Add vim.lsp.enable('quacq') to your init.lua.")
  elseif #vim.lsp.get_clients({ name = 'quacq' }) > 0 then
    vim.health.ok('The language server is running')
  else
    vim.health.info('The language server is not running. It starts when a .quacq or .mzn file is opened.')
  end
end

return M
