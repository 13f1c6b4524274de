--- The floating question window. There is at most one.
local keys = require('quacq.keys')
local page = require('quacq.page')

local api = vim.api
local M = {}

---@class quacq.View
---@field model integer buffer
---@field buffer integer
---@field window integer
---@field state quacq.State
---@field draft quacq.Draft
---@field page quacq.Page as last drawn
---@field draw fun()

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

--- For the server's colours, in order: on a dark ground, on a light one, and in a terminal without true colour.
local COLOURS = {
  { '#82b8ff', '#0a58b8', 33 },
  { '#8fdc9a', '#14702a', 35 },
  { '#ffb07a', '#a84a00', 166 },
  { '#d2a8ff', '#7235c4', 135 },
  { '#7fe0e0', '#006c70', 37 },
  { '#ecd977', '#7a6200', 136 },
  { '#ff9ec4', '#b01e62', 168 },
  { '#a4a8b0', '#5c6068', 244 },
}

local function define_highlights()
  for name, link in pairs(HIGHLIGHTS) do
    api.nvim_set_hl(0, name, { link = link, default = true })
  end
  for index, colour in ipairs(COLOURS) do
    local fg = colour[vim.o.background == 'dark' and 1 or 2]
    api.nvim_set_hl(0, 'QuacqColour' .. index, { fg = fg, ctermfg = colour[3], bold = true, default = true })
  end
end

---@return quacq.Draft
local function blank_draft()
  return { marked = {}, chosen = {}, number = '', reasons = {} }
end

local function draw()
  if not view then
    return
  end
  local drawn = page.draw(view.state, view.draft, vim.o.columns - 3)
  view.page = drawn
  vim.bo[view.buffer].modifiable = true
  api.nvim_buf_set_lines(view.buffer, 0, -1, false, drawn.lines)
  vim.bo[view.buffer].modifiable = false
  api.nvim_buf_clear_namespace(view.buffer, namespace, 0, -1)
  for _, span in ipairs(drawn.spans) do
    local options = { end_col = span.stop, hl_group = span.group }
    api.nvim_buf_set_extmark(view.buffer, namespace, span.line, span.start, options)
  end
  local file = vim.fs.basename(api.nvim_buf_get_name(view.model))
  local data = table.concat(vim.tbl_map(vim.fs.basename, view.state.data.files), ', ')
  api.nvim_win_set_config(view.window, {
    relative = 'editor',
    anchor = 'NE',
    row = 1,
    col = vim.o.columns - 1,
    width = drawn.width,
    height = math.max(1, math.min(#drawn.lines, vim.o.lines - vim.o.cmdheight - 4)),
    title = (' %s%s '):format(file ~= '' and file or 'quacq', data ~= '' and ' with ' .. data or ''),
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
  define_highlights()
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
  view = { model = model, buffer = buffer, window = window, state = state, draft = blank_draft(), draw = draw }
  keys.bind(view, M.close)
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
  local is_same = state.phase == view.state.phase and (before or {}).id == (state.question or {}).id
  view.state = state
  if is_same then
    draw()
  else
    view.draft = blank_draft()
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
