--- What the keys of the question window do.
local files = require('quacq.files')
local server = require('quacq.server')

local api = vim.api
local M = {}

---@param view quacq.View
---@return fun(message: string)
local function complain(view)
  return function(message)
    view.draft.problem = message
    view.draw()
  end
end

---@param view quacq.View
---@param name string
---@param fields? table
local function run(view, name, fields)
  server.run(view.model, name, fields, complain(view))
end

---@param view quacq.View
---@return string?
local function kind(view)
  return view.state.question and view.state.question.kind
end

---@param view quacq.View
---@param fields table
local function answer(view, fields)
  if view.state.question then
    run(view, 'answer', vim.tbl_extend('error', fields, { id = view.state.question.id }))
  end
end

---@generic Member
---@param set table<Member, true>
---@return Member[]? nil for an empty set
local function sorted(set)
  local members = vim.tbl_keys(set)
  table.sort(members)
  return #members > 0 and members or nil
end

---@param view quacq.View
local function say_yes(view)
  local value, chosen = tonumber(view.draft.number), sorted(view.draft.chosen)
  if kind(view) == 'bound' and not value then
    complain(view)('Type the number first.')
  elseif kind(view) == 'choice' and not chosen then
    complain(view)('Press the numbers of those that hold first, or n if none does.')
  else
    answer(view, { answer = 'yes', value = value, chosen = chosen })
  end
end

--- The words that complete a typed constraint, for |:command-completion-customlist|.
---@type string[]
local vocabulary = {}

---@param lead string
---@return string[]
function M.complete(lead)
  local before, begun = lead:match('^(.-)([%w_]*)$')
  return vim
    .iter(vocabulary)
    :map(function(word)
      return vim.startswith(word, begun) and before .. word or nil
    end)
    :totable()
end

---@param view quacq.View
---@param all boolean whether nothing else is broken
local function type_constraints(view, all)
  local question = view.state.question
  if not question or question.kind ~= 'example' then
    return
  end
  vocabulary = question.vocabulary
  vim.ui.input({
    prompt = all and 'All broken constraints, separated by ";": ' or 'Broken constraint: ',
    default = view.draft.typed,
    completion = "customlist,v:lua.require'quacq.keys'.complete",
  }, function(text)
    local constraints = server.split_constraints(text or '')
    if #constraints > 0 then
      view.draft.typed = text
      run(view, 'answer', { id = question.id, answer = 'no', constraints = constraints, all = all })
    end
  end)
end

---@param view quacq.View
local function say_all(view)
  if kind(view) == 'choice' then
    answer(view, { answer = 'yes', chosen = vim.fn.range(1, #view.state.question.layout.options) })
  else
    type_constraints(view, true)
  end
end

---@param view quacq.View
---@param key string a digit, a minus sign, or nothing to rub the last one out
local function type_digit(view, key)
  local draft, index = view.draft, tonumber(key)
  if kind(view) == 'bound' then
    draft.number = key == '' and draft.number:sub(1, -2) or draft.number .. key
  elseif kind(view) == 'choice' and view.state.question.layout.options[index] then
    draft.chosen[index] = not draft.chosen[index] or nil
  elseif view.state.proposals[index] then
    run(view, 'addEntry', { entry = view.state.proposals[index] })
  end
  view.draw()
end

--- Where the cursor is: how many of `spans` begin at or before it, and the one that it is on.
---@param view quacq.View
---@param spans quacq.Span[]
---@return integer, quacq.Span?
local function at_cursor(view, spans)
  local row, column = unpack(api.nvim_win_get_cursor(view.window))
  local passed = 0
  for index, span in ipairs(spans) do
    if span.line < row - 1 or (span.line == row - 1 and span.start <= column) then
      passed = index
    end
  end
  local span = spans[passed]
  return passed, span and span.line == row - 1 and column < span.stop and span or nil
end

---@param view quacq.View
---@param step 1|-1
local function move(view, step)
  local cells = view.page.cells
  if #cells > 0 then
    local passed, on = at_cursor(view, cells)
    local index = (step == -1 and not on) and passed or passed + step
    local cell = cells[(index - 1) % #cells + 1]
    api.nvim_win_set_cursor(view.window, { cell.line + 1, cell.start })
  end
end

--- Marks the value or heading under the cursor, or with `role` the row or column that the value is in.
---@param view quacq.View
---@param role? 'row'|'column'
local function toggle_mark(view, role)
  local span = select(2, at_cursor(view, view.page.cells)) or select(2, at_cursor(view, view.page.parts))
  if span and role then
    local variable = span.variables[1]
    span = vim.iter(view.page.parts):find(function(part)
      return part.role == role and vim.list_contains(part.variables, variable)
    end)
  end
  if span then
    for _, variable in ipairs(span.variables) do
      view.draft.marked[variable] = not span.is_marked or nil
    end
    view.draw()
  end
end

---@param view quacq.View
---@return string? the code of the rule under the cursor
local function rule_at_cursor(view)
  return view.page.rules[api.nvim_win_get_cursor(view.window)[1]]
end

---@param view quacq.View
local function confirm_or_explain(view)
  local item = rule_at_cursor(view)
  if item then
    server.run(view.model, 'explain', { item = item, quiet = true }, complain(view), function(answers)
      view.draft.reasons = { [item] = #answers > 0 and answers or { 'No recorded answer forces this rule.' } }
      view.draw()
    end)
  elseif kind(view) == 'bound' or kind(view) == 'choice' then
    say_yes(view)
  end
end

---@param view quacq.View
local function retract(view)
  local item = rule_at_cursor(view)
  if item then
    run(view, 'retract', { item = item })
  else
    complain(view)('Move the cursor to one of the rules first.')
  end
end

---@param view quacq.View
---@param close fun()
function M.bind(view, close)
  ---@param key string
  ---@param desc string
  ---@param action fun(view: quacq.View, ...)
  local function map(key, desc, action, ...)
    local arguments = { ... }
    vim.keymap.set('n', key, function()
      action(view, unpack(arguments))
    end, { buffer = view.buffer, nowait = true, desc = desc })
  end
  map('y', 'Yes', say_yes)
  map('n', 'No', function()
    answer(view, { answer = 'no', variables = sorted(view.draft.marked) })
  end)
  map('s', 'Skip', answer, { answer = 'skip' })
  map('u', 'Take back the last answer', run, 'undo')
  map('r', 'Start or resume', run, 'start')
  map('x', 'Stop', run, 'stop')
  map('m', 'Show me a solution', run, 'showSolution')
  map('c', 'Type a broken constraint', type_constraints, false)
  map('a', 'All options hold, or type all broken constraints', say_all)
  map('<Tab>', 'Next value', move, 1)
  map('<S-Tab>', 'Previous value', move, -1)
  map('<Space>', 'Mark as at fault', toggle_mark)
  map('<LeftRelease>', 'Mark as at fault', toggle_mark)
  map('R', 'Mark the row or group as at fault', toggle_mark, 'row')
  map('C', 'Mark the column as at fault', toggle_mark, 'column')
  map('<CR>', 'Confirm, or say why the rule is there', confirm_or_explain)
  map('X', 'Retract the rule', retract)
  map('d', 'Choose the data', function()
    files.choose_data(view.model)
  end)
  map('p', 'Add past solutions', function()
    files.add_solutions(view.model, nil, complain(view))
  end)
  map('q', 'Close the window', close)
  map('<Esc>', 'Close the window', close)
  map('e', 'Go to the model', function()
    vim.fn.win_gotoid(vim.fn.bufwinid(view.model))
  end)
  map('<BS>', 'Rub out a digit', type_digit, '')
  for key in ('0123456789-'):gmatch('.') do
    map(key, 'Type the number, choose the option or add the entry', type_digit, key)
  end
end

return M
