--- Turns a state into the lines and highlights of the question window.
local M = {}

---@alias quacq.Chunk [string, string?] text, and its highlight group

---@class quacq.Span
---@field line integer from 0
---@field start integer byte
---@field stop integer byte
---@field group string
---@field role? string
---@field variables? string[]
---@field is_marked? boolean

--- What the user has done so far about the open question.
---@class quacq.Draft
---@field marked table<string, true> the variables at fault
---@field chosen table<integer, true> the options that hold
---@field number string the digits of a bound
---@field reasons table<string, string[]> the answers behind a rule, by its code
---@field problem? string why the last command was refused
---@field typed? string the constraints last typed

---@class quacq.Page
---@field width integer at which prose is wrapped
---@field lines string[]
---@field spans quacq.Span[]
---@field cells quacq.Span[] the spans that are values, in reading order
---@field parts quacq.Span[] the headings of rows, columns and groups
---@field rules table<integer, string> the code of the rule on each line, from 1
local Page = {}
Page.__index = Page

local MARGIN = ' '

local ANSWERS = {
  example = { { 'y', 'yes' }, { 'n', 'no' } },
  rule = { { 'y', 'yes' }, { 'n', 'no' } },
  bound = { { '0-9 Enter', 'answer' }, { 'n', 'none' } },
  choice = { { '1-5 Enter', 'these' }, { 'a', 'all' }, { 'n', 'none' } },
}

local ROLES = {
  value = 'QuacqValue',
  empty = 'QuacqQuiet',
  title = 'QuacqName',
  label = 'QuacqLabel',
  code = 'QuacqCode',
  row = 'QuacqLabel',
  column = 'QuacqLabel',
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

---@param mark quacq.Mark
---@param top integer the line at which the layout begins
---@param draft quacq.Draft
---@return quacq.Span
local function span_of(mark, top, draft)
  local is_marked = mark.variables ~= nil and vim.iter(mark.variables):all(function(variable)
    return draft.marked[variable]
  end)
  local colour = mark.colour and 'QuacqColour' .. mark.colour + 1
  return {
    line = top + mark.line,
    start = #MARGIN + mark.start,
    stop = #MARGIN + mark['end'],
    group = is_marked and 'QuacqMarked' or colour or ROLES[mark.role] or 'NormalFloat',
    role = mark.role,
    variables = mark.variables,
    is_marked = is_marked,
  }
end

---@param question quacq.Question
---@param draft quacq.Draft
function Page:question(question, draft)
  local layout = question.layout
  self:paragraph(layout.heading, 'QuacqHeading')
  self:paragraph(layout.hint, 'QuacqQuiet')
  self:add()
  -- Above the options, where a small screen does not cut it off.
  if question.kind == 'bound' then
    self:add({ 'The number: ' }, { draft.number .. '_', 'QuacqValue' })
    self:add()
  elseif question.kind == 'choice' then
    local boxes = {}
    for index = 1, #layout.options do
      local is_chosen = draft.chosen[index]
      table.insert(boxes, { ('[%s] %d  '):format(is_chosen and 'x' or ' ', index), is_chosen and 'QuacqLearned' })
    end
    self:add(unpack(boxes))
    self:add()
  end
  local top = #self.lines
  for _, line in ipairs(layout.lines) do
    self:add({ line })
  end
  for _, mark in ipairs(layout.marks) do
    local span = span_of(mark, top, draft)
    table.insert(self.spans, span)
    if question.kind == 'example' and mark.variables then
      table.insert(mark.role == 'value' and self.cells or self.parts, span)
    end
  end
  if question.kind == 'example' then
    self:add()
    self:keys({ { 'Tab Space', 'mark a value' }, { 'R', 'its row' }, { 'C', 'its column' }, { 'n', 'send' } })
    self:keys({ { 'c', 'type the broken constraint' } })
  end
end

---@param keys [string, string][] each key, and what it does
function Page:keys(keys)
  local chunks = {}
  for _, key in ipairs(keys) do
    vim.list_extend(chunks, { { key[1], 'QuacqKey' }, { ' ' .. key[2] .. '  ', 'QuacqQuiet' } })
  end
  self:add(unpack(chunks))
end

---@param state quacq.State
---@param draft quacq.Draft
function Page:rules_so_far(state, draft)
  if #state.rules == 0 then
    return
  end
  self:add({ 'Rules so far', 'QuacqLearned' })
  for _, rule in ipairs(state.rules) do
    local first = #self.lines + 1
    local bullet = { vim.list_contains(state.learned, rule.text) and '+ ' or '• ', 'QuacqLearned' }
    self:paragraph(rule.words ~= '' and rule.words or rule.text, nil, bullet)
    for _, answer in ipairs(draft.reasons[rule.text] or {}) do
      self:paragraph(answer, 'QuacqQuiet', { '  - ' })
    end
    for line = first, #self.lines do
      self.rules[line] = rule.text
    end
  end
  self:keys({ { 'Enter', 'on a rule: why' }, { 'X', 'retract it' } })
  self:add()
end

---@param state quacq.State
function Page:outcome(state)
  self:paragraph(state.title, state.phase == 'converged' and 'QuacqLearned' or 'QuacqHeading')
  if state.phase ~= 'thinking' then
    self:add()
    self:paragraph(state.message)
  end
  for _, remark in ipairs(state.remarks) do
    self:paragraph(remark, 'QuacqQuiet')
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
  if state.phase == 'idle' then
    return
  end
  if progress.candidates > 0 then
    local done = math.floor(self.width * (1 - progress.open / progress.candidates))
    self:add({ ('━'):rep(done), 'QuacqProgress' }, { ('─'):rep(self.width - done), 'QuacqQuiet' })
  end
  self:paragraph((state.question and state.message .. ' · ' or '') .. state.summary, 'QuacqQuiet')
  self:add()
end

---@param state quacq.State
---@param draft quacq.Draft
---@param room integer the most columns that the window can have
---@return quacq.Page
function M.draw(state, draft, room)
  local width = 62
  for _, line in ipairs(state.question and state.question.layout.lines or {}) do
    width = math.max(width, vim.fn.strdisplaywidth(line))
  end
  local page = setmetatable({ lines = {}, spans = {}, cells = {}, parts = {}, rules = {} }, Page)
  page.width = math.max(1, math.min(width, room - 2 * #MARGIN))
  page:progress(state)
  -- Above the question, where a small screen does not cut them off.
  page:list('Not accepted', { draft.problem }, { '! ', 'QuacqError' })
  page:list(state.conflictHeading or 'These cannot all be right', state.conflict, { '• ', 'QuacqWarning' })
  if state.question then
    page:question(state.question, draft)
  else
    page:outcome(state)
  end
  page:add()
  page:list('Note', state.warnings, { '! ', 'QuacqWarning' })
  page:rules_so_far(state, draft)
  local data = state.data.isNeeded and { 'd', 'data' } or nil
  page:keys({ { 'm', 'show me a solution' }, { 'p', 'past solutions' }, data })
  page.width = page.width + 2 * #MARGIN
  return page
end

--- The keys that apply, for the window's lower border.
---@param state quacq.State
---@return [string, string|string[]][]
function M.footer(state)
  local keys = {}
  if state.question then
    keys = vim.list_extend(vim.deepcopy(ANSWERS[state.question.kind]), { { 's', 'skip' } })
  elseif #state.proposals > 0 then
    keys = { { #state.proposals == 1 and '1' or '1-' .. #state.proposals, 'add' } }
  elseif vim.list_contains({ 'idle', 'undecided', 'failed' }, state.phase) then
    keys = { { 'r', state.phase == 'idle' and 'start' or 'try again' } }
  end
  if state.canUndo then
    table.insert(keys, { 'u', 'undo' })
  end
  local kind = state.question and state.question.kind
  if kind == 'example' or kind == 'rule' then
    table.insert(keys, { 'x', 'stop' })
  end
  if kind ~= 'choice' then
    table.insert(keys, { 'e', 'edit' })
  end
  return legend(vim.list_extend(keys, { { 'q', 'close' } }))
end

return M
