--- Neovim sends `file://` for an unnamed buffer, and reads that back as a buffer named `/`.
--- These handlers bring what the server says of it to the right one.
local M = {}

local URI = 'file://'

---@param uri string?
---@param context lsp.HandlerContext
---@return integer? buffer
local function unnamed_buffer(uri, context)
  local client = vim.lsp.get_client_by_id(context.client_id)
  return vim.iter(uri == URI and client and vim.tbl_keys(client.attached_buffers) or {}):find(function(buffer)
    return vim.api.nvim_buf_get_name(buffer) == ''
  end)
end

---@type lsp.Handler
function M.apply_edit(err, params, context)
  local change = vim.tbl_get(params, 'edit', 'documentChanges', 1)
  local buffer = unnamed_buffer(change and change.textDocument.uri, context)
  if not buffer then
    return vim.lsp.handlers[context.method](err, params, context)
  end
  -- As with Neovim's own handler, a stale edit is dropped, and the server sends another.
  if vim.lsp.util.buf_versions[buffer] <= change.textDocument.version then
    vim.lsp.util.apply_text_edits(change.edits, buffer, vim.lsp.get_client_by_id(context.client_id).offset_encoding)
  end
  return { applied = true }
end

---@type lsp.Handler
function M.publish_diagnostics(err, params, context)
  local buffer = unnamed_buffer(params.uri, context)
  if not buffer then
    return vim.lsp.handlers[context.method](err, params, context)
  end
  -- Neovim and the server agree on UTF-8, so a character is a column.
  local diagnostics = vim.tbl_map(function(diagnostic)
    local start, stop = diagnostic.range.start, diagnostic.range['end']
    local place = { lnum = start.line, col = start.character, end_lnum = stop.line, end_col = stop.character }
    return vim.tbl_extend('force', diagnostic, place, { user_data = { lsp = diagnostic } })
  end, params.diagnostics)
  vim.diagnostic.set(vim.lsp.diagnostic.get_namespace(context.client_id), buffer, diagnostics)
end

return M
