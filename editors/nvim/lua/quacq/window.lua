--- The floating question window. There is at most one.
local page = require('quacq.page')
local server = require('quacq.server')

local api = vim.api
local M = {}

---@class quacq.View
---@field model integer buffer
---@field buffer integer
---@field window integer
---@field state quacq.State
---@field marked table<string, true> the variables at fault
---@field cells quacq.Span[]
---@field problem? string why the last command was refused
---@field typed? string the constraints last typed for this question

---@type quacq.View?
local view

local namespace = api.nvim_create_namespace('quacq')

local HIGHLIGHTS = {
  QuacqHeading = 'Title',
  QuacqName = 'Identifier',
  QuacqLabel = 'NormalFloat',
  QuacqValue = 'DiffText',
  QuacqMarked = 'Search',
  QuacqCode = 'Special',
  QuacqKey = 'Special',
  QuacqQuiet = 'Comment',
  QuacqProgress = 'DiagnosticInfo',
  QuacqLearned = 'DiagnosticOk',
  QuacqWarning = 'DiagnosticWarn',
  QuacqError = 'DiagnosticError',
}

local function draw()
  if not view then
    return
  end
  local drawn = page.draw(view.state, view.marked, vim.o.columns - 3, view.problem)
  view.cells = drawn.cells
  vim.bo[view.buffer].modifiable = true
  api.nvim_buf_set_lines(view.buffer, 0, -1, false, drawn.lines)
  vim.bo[view.buffer].modifiable = false
  api.nvim_buf_clear_namespace(view.buffer, namespace, 0, -1)
  for _, span in ipairs(drawn.spans) do
    local options = { end_col = span.stop, hl_group = span.group }
    api.nvim_buf_set_extmark(view.buffer, namespace, span.line, span.start, options)
  end
  local file = vim.fs.basename(api.nvim_buf_get_name(view.model))
  api.nvim_win_set_config(view.window, {
    relative = 'editor',
    anchor = 'NE',
    row = 1,
    col = vim.o.columns - 1,
    width = drawn.width,
    height = math.max(1, math.min(#drawn.lines, vim.o.lines - vim.o.cmdheight - 4)),
    title = (' %s '):format(file ~= '' and file or 'quacq'),
    title_pos = 'center',
    footer = page.footer(view.state),
    footer_pos = 'center',
  })
end

function M.close()
  local closing = view
  view = nil
  if closing and api.nvim_win_is_valid(closing.window) then
    api.nvim_win_close(closing.window, true)
  end
end

---@param shown quacq.View
---@param name string
---@param fields? table
local function run(shown, name, fields)
  server.run(shown.model, name, fields, function(message)
    shown.problem = message
    draw()
  end)
end

---@param shown quacq.View
---@param fields table
local function answer(shown, fields)
  if shown.state.question then
    run(shown, 'answer', vim.tbl_extend('error', fields, { id = shown.state.question.id }))
  end
end

---@param shown quacq.View
---@return string[]?
local function marked_variables(shown)
  local variables = vim.tbl_keys(shown.marked)
  table.sort(variables)
  return #variables > 0 and variables or nil
end

---@param shown quacq.View
---@param all boolean whether nothing else is broken
local function type_constraints(shown, all)
  local question = shown.state.question
  if not question or question.kind ~= 'example' then
    return
  end
  local prompt = all and 'All broken constraints, separated by ";": ' or 'Broken constraint: '
  vim.ui.input({ prompt = prompt, default = shown.typed }, function(text)
    local constraints = server.split_constraints(text or '')
    if #constraints > 0 then
      shown.typed = text
      run(shown, 'answer', { id = question.id, answer = 'no', constraints = constraints, all = all })
    end
  end)
end

--- Where the cursor is: how many values begin at or before it, and the one that it is on.
---@param shown quacq.View
---@return integer, quacq.Span?
local function at_cursor(shown)
  local row, column = unpack(api.nvim_win_get_cursor(shown.window))
  local passed = 0
  for index, cell in ipairs(shown.cells) do
    if cell.line < row - 1 or (cell.line == row - 1 and cell.start <= column) then
      passed = index
    end
  end
  local cell = shown.cells[passed]
  return passed, cell and cell.line == row - 1 and column < cell.stop and cell or nil
end

---@param shown quacq.View
---@param step 1|-1
local function move(shown, step)
  if #shown.cells > 0 then
    local passed, on = at_cursor(shown)
    local index = (step == -1 and not on) and passed or passed + step
    local cell = shown.cells[(index - 1) % #shown.cells + 1]
    api.nvim_win_set_cursor(shown.window, { cell.line + 1, cell.start })
  end
end

---@param shown quacq.View
local function toggle_mark(shown)
  local _, cell = at_cursor(shown)
  if cell then
    shown.marked[cell.variable] = not shown.marked[cell.variable] or nil
    draw()
  end
end

---@param shown quacq.View
local function bind_keys(shown)
  ---@param key string
  ---@param desc string
  ---@param action fun(shown: quacq.View, ...)
  local function map(key, desc, action, ...)
    local arguments = { ... }
    vim.keymap.set('n', key, function()
      action(shown, unpack(arguments))
    end, { buffer = shown.buffer, nowait = true, desc = desc })
  end
  map('y', 'Yes', answer, { answer = 'yes' })
  map('n', 'No', function()
    answer(shown, { answer = 'no', variables = marked_variables(shown) })
  end)
  map('s', 'Skip', answer, { answer = 'skip' })
  map('u', 'Take back the last answer', run, 'undo')
  map('r', 'Start or resume', run, 'start')
  map('x', 'Stop', run, 'stop')
  map('c', 'Type a broken constraint', type_constraints, false)
  map('a', 'Type all broken constraints', type_constraints, true)
  map('<Tab>', 'Next value', move, 1)
  map('<S-Tab>', 'Previous value', move, -1)
  map('<Space>', 'Mark the value as at fault', toggle_mark)
  map('<LeftRelease>', 'Mark the value as at fault', toggle_mark)
  map('q', 'Close the window', M.close)
  map('<Esc>', 'Close the window', M.close)
  map('e', 'Go to the model', function()
    vim.fn.win_gotoid(vim.fn.bufwinid(shown.model))
  end)
  for index = 1, 9 do
    map(tostring(index), 'Add the proposed entry', function()
      if shown.state.proposals[index] then
        run(shown, 'addEntry', { entry = shown.state.proposals[index] })
      end
    end)
  end
end

---@param shown quacq.View
local function watch(shown)
  local group = api.nvim_create_augroup('quacq.window', {})
  -- Scheduled, since a window may not be closed while Neovim is closing another.
  local function close_later()
    if view == shown then
      view = nil
    end
    vim.schedule(function()
      if api.nvim_buf_is_valid(shown.buffer) then
        api.nvim_buf_delete(shown.buffer, { force = true })
      end
    end)
  end
  api.nvim_create_autocmd('BufWinLeave', { group = group, buffer = shown.buffer, callback = close_later })
  -- Under a new name, the buffer is another model with a run of its own.
  api.nvim_create_autocmd({ 'BufWinLeave', 'BufFilePost' }, {
    group = group,
    buffer = shown.model,
    callback = close_later,
  })
  api.nvim_create_autocmd('LspDetach', {
    group = group,
    buffer = shown.model,
    callback = function(event)
      local client = vim.lsp.get_client_by_id(event.data.client_id)
      if not client or client.name == 'quacq' then
        close_later()
      end
    end,
  })
  api.nvim_create_autocmd('VimResized', { group = group, callback = draw })
end

--- Opens the window on a model, or enters it if it is open.
---@param model integer buffer
---@param state quacq.State
function M.open(model, state)
  if view and view.model == model and api.nvim_win_get_tabpage(view.window) == api.nvim_get_current_tabpage() then
    api.nvim_set_current_win(view.window)
    return
  end
  M.close()
  for name, link in pairs(HIGHLIGHTS) do
    api.nvim_set_hl(0, name, { link = link, default = true })
  end
  local buffer = api.nvim_create_buf(false, true)
  local window = api.nvim_open_win(buffer, true, {
    relative = 'editor',
    row = 0,
    col = 0,
    width = 1,
    height = 1,
    style = 'minimal',
    border = 'rounded',
  })
  vim.wo[window].wrap = false
  vim.wo[window].winfixbuf = true
  vim.bo[buffer].undolevels = -1
  view = { model = model, buffer = buffer, window = window, state = state, marked = {}, cells = {} }
  bind_keys(view)
  watch(view)
  vim.bo[buffer].filetype = 'quacq-question'
  draw()
end

---@param state quacq.State
---@return boolean shown whether the window is open on that model
function M.update(state)
  if not view or vim.uri_to_fname(state.uri) ~= vim.uri_to_fname(view.state.uri) then
    return false
  end
  local before = view.state.question
  if state.phase == 'thinking' and before then
    -- The moment between two questions would only flicker.
    return true
  end
  view.state = state
  if before and state.question and before.id == state.question.id then
    draw()
  else
    view.marked, view.problem, view.typed = {}, nil, nil
    draw()
    -- In the margin, where it hides no value.
    api.nvim_win_set_cursor(view.window, { 1, 0 })
  end
  return true
end

--- The model's buffer, when the cursor is in the window.
---@return integer?
function M.focused_model()
  return view and view.window == api.nvim_get_current_win() and view.model or nil
end

return M
