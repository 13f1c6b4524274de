--- Talks to the language server. The shapes are those of docs/protocol.md.
local api = vim.api
local M = {}

local START_MS = 5000

---@class quacq.Mark
---@field variables? string[]
---@field role 'value'|'empty'|'title'|'label'|'code'|'row'|'column'|'data'|'bar'
---@field colour? integer
---@field line integer
---@field start integer
---@field end integer

---@class quacq.Question
---@field id integer
---@field kind 'example'|'rule'|'bound'|'choice'
---@field vocabulary? string[]
---@field layout { heading: string, hint: string, options: table[], lines: string[], marks: quacq.Mark[] }

---@class quacq.State
---@field uri string
---@field phase string
---@field title string
---@field message string
---@field summary string
---@field rules { text: string, words: string }[]
---@field remarks string[]
---@field data { files: string[], choices: string[], isNeeded: boolean }
---@field question? quacq.Question
---@field conflict string[]
---@field conflictHeading? string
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

--- Attaches to a MiniZinc file, whose file type is left to other plug-ins.
---@param buffer integer
function M.attach_to_minizinc(buffer)
  local is_minizinc = api.nvim_buf_is_loaded(buffer) and api.nvim_buf_get_name(buffer):find('%.mzn$')
  if is_minizinc and vim.bo[buffer].buftype == '' and vim.bo[buffer].filetype ~= 'quacq' then
    local config = vim.deepcopy(vim.lsp.config.quacq)
    config.root_dir = type(config.root_dir) == 'string' and config.root_dir or vim.fs.root(buffer, config.root_markers)
    vim.lsp.start(config, { bufnr = buffer })
  end
end

---@param model integer buffer
---@return vim.lsp.Client?
local function client_of(model)
  local function attached()
    return vim.lsp.get_clients({ name = 'quacq', bufnr = model })[1]
  end
  if not attached() and api.nvim_buf_get_name(model):find('%.mzn$') then
    M.attach_to_minizinc(model)
    vim.wait(START_MS, attached)
  end
  local client = attached()
  if not client then
    M.notify('no language server is attached to this buffer. See :checkhealth quacq')
  end
  return client
end

---@param model integer buffer
---@param name string a command without its prefix
---@param fields? table
---@param on_error? fun(message: string)
---@param on_result? fun(result: any)
function M.run(model, name, fields, on_error, on_result)
  local client = client_of(model)
  if not client then
    return
  end
  local argument = vim.tbl_extend('force', fields or {}, { uri = vim.uri_from_bufnr(model) })
  local command = { command = 'quacq.' .. name, arguments = { argument } }
  client:request('workspace/executeCommand', command, function(err, result)
    if err then
      (on_error or M.notify)(err.message)
    elseif on_result then
      on_result(result)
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
