--- Talks to the language server. The shapes are those of docs/protocol.md.
local M = {}

---@class quacq.Mark
---@field variable? string
---@field role 'value'|'empty'|'title'|'label'|'code'
---@field line integer
---@field start integer
---@field end integer

---@class quacq.Question
---@field id integer
---@field kind 'example'|'rule'
---@field layout { heading: string, hint: string, lines: string[], marks: quacq.Mark[] }

---@class quacq.State
---@field uri string
---@field phase string
---@field message string
---@field question? quacq.Question
---@field conflict string[]
---@field progress { answers: integer, open: integer, candidates: integer, learned: integer }
---@field learned string[]
---@field proposals string[]
---@field warnings string[]
---@field canUndo boolean

---@param message string
---@param level? integer
function M.notify(message, level)
  vim.notify('quacq: ' .. message, level or vim.log.levels.ERROR)
end

---@param model integer buffer
---@return vim.lsp.Client?
local function client_of(model)
  local client = vim.lsp.get_clients({ name = 'quacq', bufnr = model })[1]
  if not client then
    M.notify('no language server is attached to this buffer. See :checkhealth quacq')
  end
  return client
end

---@param model integer buffer
---@param name string a command without its prefix
---@param fields? table
---@param on_error? fun(message: string)
function M.run(model, name, fields, on_error)
  local client = client_of(model)
  if not client then
    return
  end
  local argument = vim.tbl_extend('force', fields or {}, { uri = vim.uri_from_bufnr(model) })
  client:request('workspace/executeCommand', { command = 'quacq.' .. name, arguments = { argument } }, function(err)
    if err then
      (on_error or M.notify)(err.message)
    end
  end, model)
end

--- JSON nulls arrive as `vim.NIL`, which is true in a condition.
---@generic T
---@param value T
---@return T
function M.without_nulls(value)
  if type(value) == 'table' then
    return vim.tbl_map(M.without_nulls, value)
  elseif value ~= vim.NIL then
    return value
  end
end

--- Waits for the answer, so that keys typed after a command go where the user expects.
---@param model integer buffer
---@return quacq.State?
function M.state_of(model)
  local client = client_of(model)
  local reply = client and client:request_sync('quacq/state', { uri = vim.uri_from_bufnr(model) }, 10000, model)
  local state = reply and M.without_nulls(reply.result)
  if client and not state then
    M.notify('the language server did not answer. See :checkhealth quacq')
  end
  return state
end

--- As `state_of`, without waiting.
---@param model integer buffer
---@param take fun(state: quacq.State)
function M.with_state(model, take)
  local client = client_of(model)
  if client then
    client:request('quacq/state', { uri = vim.uri_from_bufnr(model) }, function(_, state)
      if state then
        take(M.without_nulls(state))
      end
    end, model)
  end
end

---@param text string constraints, separated by semicolons
---@return string[]
function M.split_constraints(text)
  return vim.tbl_filter(function(part)
    return part ~= ''
  end, vim.tbl_map(vim.trim, vim.split(text, ';')))
end

return M
