local files = require('quacq.files')
local server = require('quacq.server')
local window = require('quacq.window')

local M = {}

--- The last phase of each document, so that a change is announced once.
---@type table<string, string>
local phases = {}

---@param model integer buffer
---@return boolean shown
local function show(model)
  local state = server.state_of(model)
  if state then
    window.open(model, state)
    -- A change that was announced during the wait found no window yet.
    server.with_state(model, window.update)
  end
  return state ~= nil
end

--- Starts or resumes learning.
---@param model? integer buffer, by default the current one
function M.start(model)
  model = model or vim.api.nvim_get_current_buf()
  if vim.g.quacq_open_window == false or vim.g.quacq_open_window == 0 or show(model) then
    server.run(model, 'start', nil, nil, function()
      server.with_state(model, function(state)
        if state.data.isNeeded and #state.data.files == 0 then
          files.choose_data(model)
        end
      end)
    end)
  end
end

---@param model integer buffer
---@param fields table
local function answer(model, fields)
  local state = server.state_of(model)
  if state and state.question then
    server.run(model, 'answer', vim.tbl_extend('error', fields, { id = state.question.id }))
  elseif state then
    server.notify('no question is open')
  end
end

---@type table<string, fun(model: integer, rest: string)>
local subcommands = {
  start = M.start,
  show = show,
  stop = function(model)
    server.run(model, 'stop')
  end,
  undo = function(model)
    server.run(model, 'undo')
  end,
  data = files.choose_data,
  past = files.add_solutions,
  example = function(model)
    server.run(model, 'showSolution')
  end,
  -- The numbers answer a bound or a choice, and the server reads only the field that fits.
  yes = function(model, rest)
    local numbers = vim.iter(rest:gmatch('%-?%d+')):map(vim.fn.str2nr):totable()
    answer(model, { answer = 'yes', value = numbers[1], chosen = (numbers[1] or 0) > 0 and numbers or nil })
  end,
  no = function(model, rest)
    answer(model, { answer = 'no', constraints = rest ~= '' and server.split_constraints(rest) or nil })
  end,
  skip = function(model)
    answer(model, { answer = 'skip' })
  end,
}

---@param lead string
---@param line string
---@return string[]
function M.complete(lead, line)
  if line:find('Quacq%s+data%s') or line:find('Quacq%s+past%s') then
    return vim.fn.getcompletion(lead, 'file')
  elseif line:find('Quacq%s+%S+%s') then
    return {}
  end
  local names = vim.tbl_filter(function(name)
    return vim.startswith(name, lead)
  end, vim.tbl_keys(subcommands))
  table.sort(names)
  return names
end

--- Runs `:Quacq`.
---@param arguments string
function M.command(arguments)
  local name, rest = vim.trim(arguments):match('^(%S*)%s*(.*)$')
  local subcommand = subcommands[name == '' and 'start' or name]
  if subcommand then
    subcommand(window.focused_model() or vim.api.nvim_get_current_buf(), rest)
  else
    server.notify(('unknown command "%s". Use one of: %s'):format(name, table.concat(M.complete('', ''), ', ')))
  end
end

--- Takes the notification `quacq/state`.
---@param state quacq.State
function M.on_state(state)
  state = server.without_nulls(state)
  local before = phases[state.uri] or 'idle'
  phases[state.uri] = state.phase
  if window.update(state) or state.phase == before then
    return
  end
  if before == 'idle' then
    for _, warning in ipairs(state.warnings) do
      server.notify(warning, vim.log.levels.WARN)
    end
  end
  -- A pause comes and goes with every half-typed line, and has its diagnostic.
  if not vim.list_contains({ 'idle', 'thinking', 'asking', 'paused' }, state.phase) then
    server.notify(state.message, state.phase == 'converged' and vim.log.levels.INFO or vim.log.levels.WARN)
  end
end

return M
