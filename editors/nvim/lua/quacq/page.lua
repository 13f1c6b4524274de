--- Turns a state into the lines and highlights of the question window.
local M = {}

---@alias quacq.Chunk [string, string?] text, and its highlight group

---@class quacq.Span
---@field line integer from 0
---@field start integer byte
---@field stop integer byte
---@field group string
---@field variable? string

---@class quacq.Page
---@field width integer at which prose is wrapped
---@field lines string[]
---@field spans quacq.Span[]
---@field cells quacq.Span[] the spans that are values, in reading order
local Page = {}
Page.__index = Page

local MARGIN = ' '

local ROLES = {
  value = 'QuacqValue',
  empty = 'QuacqQuiet',
  title = 'QuacqName',
  label = 'QuacqLabel',
  code = 'QuacqCode',
}

local TITLES = {
  idle = 'Ready to learn',
  thinking = 'Thinking…',
  converged = '✓ Finished',
  paused = 'Paused',
  undecided = 'Some constraints are undecided',
  ['weak-language'] = 'The language is too weak',
  conflict = 'The answers conflict',
  failed = 'Learning cannot go on',
}

---@param ... quacq.Chunk
function Page:add(...)
  local text = MARGIN
  for _, chunk in ipairs({ ... }) do
    if chunk[2] then
      table.insert(self.spans, { line = #self.lines, start = #text, stop = #text + #chunk[1], group = chunk[2] })
    end
    text = text .. chunk[1]
  end
  table.insert(self.lines, text)
end

---@param text string
---@param group? string
---@param bullet? quacq.Chunk
function Page:paragraph(text, group, bullet)
  bullet = bullet or { '' }
  local indent = vim.fn.strdisplaywidth(bullet[1])
  local line = ''
  for word in text:gmatch('%S+') do
    local longer = line == '' and word or line .. ' ' .. word
    if line ~= '' and indent + vim.fn.strdisplaywidth(longer) > self.width then
      self:add(bullet, { line, group })
      bullet, longer = { (' '):rep(indent) }, word
    end
    line = longer
  end
  self:add(bullet, { line, group })
end

---@param keys [string, string][] each key, and what it does
---@return [string, string|string[]][]
local function legend(keys)
  local chunks = {}
  for _, key in ipairs(keys) do
    table.insert(chunks, { ' ' .. key[1], { 'NormalFloat', 'QuacqKey' } })
    table.insert(chunks, { ' ' .. key[2] .. ' ', 'NormalFloat' })
  end
  return chunks
end

---@param question quacq.Question
---@param marked table<string, true>
function Page:question(question, marked)
  local layout = question.layout
  self:paragraph(layout.heading, 'QuacqHeading')
  self:add()
  local top = #self.lines
  for _, line in ipairs(layout.lines) do
    self:add({ line })
  end
  for _, mark in ipairs(layout.marks) do
    local span = {
      line = top + mark.line,
      start = #MARGIN + mark.start,
      stop = #MARGIN + mark['end'],
      group = mark.role == 'value' and marked[mark.variable] and 'QuacqMarked' or ROLES[mark.role] or 'NormalFloat',
      variable = mark.variable,
    }
    table.insert(self.spans, span)
    if mark.role == 'value' then
      table.insert(self.cells, span)
    end
  end
  self:add()
  self:paragraph(layout.hint, 'QuacqQuiet')
  if question.kind == 'example' then
    self:add()
    self:add({ 'Tab, Space', 'QuacqKey' }, { '  mark the cells at fault, then ' }, { 'n', 'QuacqKey' })
    self:add({ 'c         ', 'QuacqKey' }, { '  type the broken constraint' })
  end
end

---@param state quacq.State
function Page:outcome(state)
  self:paragraph(TITLES[state.phase] or state.phase, state.phase == 'converged' and 'QuacqLearned' or 'QuacqHeading')
  if state.phase ~= 'thinking' then
    self:add()
    self:paragraph(state.message)
  end
  for index, proposal in ipairs(state.proposals) do
    self:add()
    self:paragraph(proposal, 'QuacqCode', { index .. '  ', 'QuacqKey' })
  end
end

---@param heading string
---@param items string[]
---@param bullet quacq.Chunk
function Page:list(heading, items, bullet)
  if #items == 0 then
    return
  end
  self:add({ heading, bullet[2] })
  for _, item in ipairs(items) do
    self:paragraph(item, nil, bullet)
  end
  self:add()
end

---@param state quacq.State
function Page:progress(state)
  local progress = state.progress
  if state.phase == 'idle' or progress.candidates == 0 then
    return
  end
  local done = math.floor(self.width * (1 - progress.open / progress.candidates))
  self:add({ ('━'):rep(done), 'QuacqProgress' }, { ('─'):rep(self.width - done), 'QuacqQuiet' })
  local answers = progress.answers .. (progress.answers == 1 and ' answer' or ' answers')
  local figures = '%s · %d learned · %d of %d candidates open'
  self:paragraph(figures:format(answers, progress.learned, progress.open, progress.candidates), 'QuacqQuiet')
  self:add()
end

---@param state quacq.State
---@param marked table<string, true> the variables at fault
---@param room integer the most columns that the window can have
---@param problem? string why the last command was refused
---@return quacq.Page
function M.draw(state, marked, room, problem)
  local width = 54
  for _, line in ipairs(state.question and state.question.layout.lines or {}) do
    width = math.max(width, vim.fn.strdisplaywidth(line))
  end
  local page = setmetatable({ lines = {}, spans = {}, cells = {} }, Page)
  page.width = math.max(1, math.min(width, room - 2 * #MARGIN))
  page:progress(state)
  -- Above the question, where a small screen does not cut them off.
  page:list('Not accepted', { problem }, { '! ', 'QuacqError' })
  page:list('These cannot all be right', state.conflict, { '• ', 'QuacqWarning' })
  if state.question then
    page:question(state.question, marked)
  else
    page:outcome(state)
  end
  page:add()
  page:list('Note', state.warnings, { '! ', 'QuacqWarning' })
  page:list('Just learned', state.learned, { '+ ', 'QuacqLearned' })
  page.width = page.width + 2 * #MARGIN
  return page
end

--- The keys that apply, for the window's lower border.
---@param state quacq.State
---@return [string, string|string[]][]
function M.footer(state)
  local keys = {}
  if state.question then
    keys = { { 'y', 'yes' }, { 'n', 'no' }, { 's', 'skip' } }
  elseif #state.proposals > 0 then
    keys = { { #state.proposals == 1 and '1' or '1-' .. #state.proposals, 'add' } }
  elseif vim.list_contains({ 'idle', 'undecided', 'failed' }, state.phase) then
    keys = { { 'r', state.phase == 'idle' and 'start' or 'try again' } }
  end
  if state.canUndo then
    table.insert(keys, { 'u', 'undo' })
  end
  if state.question then
    table.insert(keys, { 'x', 'stop' })
  end
  return legend(vim.list_extend(keys, { { 'e', 'edit' }, { 'q', 'close' } }))
end

return M
