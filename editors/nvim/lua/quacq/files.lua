--- The files that go with a model: its data, which is remembered from one day to the next, and past solutions.
local server = require('quacq.server')

local M = {}

local MEMORY = vim.fs.joinpath(vim.fn.stdpath('state'), 'quacq-data.json')

---@return table<string, string[]> the data files of each model, by its path
local function remembered()
  local is_read, choices = pcall(function()
    return vim.json.decode(table.concat(vim.fn.readfile(MEMORY)))
  end)
  return is_read and type(choices) == 'table' and choices or {}
end

---@param model integer buffer
---@param files string[]
local function remember(model, files)
  local choices = remembered()
  choices[vim.api.nvim_buf_get_name(model)] = files
  vim.fn.mkdir(vim.fs.dirname(MEMORY), 'p')
  vim.fn.writefile({ vim.json.encode(choices) }, MEMORY)
end

---@param typed string a path, from the current folder
---@return string
local function absolute(typed)
  return vim.fn.fnamemodify(vim.fs.normalize(typed), ':p')
end

---@param prompt string
---@param take fun(path: string)
local function ask_for_path(prompt, take)
  vim.ui.input({ prompt = prompt, completion = 'file' }, function(typed)
    if typed and typed ~= '' then
      take(absolute(typed))
    end
  end)
end

--- If a file has gone, the model is shown with the data that the server finds for it.
---@param model integer buffer
function M.restore_data(model)
  local files = remembered()[vim.api.nvim_buf_get_name(model)]
  if files then
    server.run(model, 'useData', { files = files }, function() end)
  end
end

---@param model integer buffer
---@param files string[]
function M.use_data(model, files)
  server.run(model, 'useData', { files = files }, nil, function()
    remember(model, files)
  end)
end

---@param model integer buffer
---@param typed? string
function M.choose_data(model, typed)
  local function use(path)
    M.use_data(model, { path })
  end
  if typed and typed ~= '' then
    return use(absolute(typed))
  end
  local state = server.state_of(model)
  if not state then
    return
  end
  local another = 'Another file…'
  vim.ui.select(vim.list_extend(state.data.choices, { another }), {
    prompt = 'The data to learn with',
    format_item = function(path)
      return vim.fs.basename(path) .. (vim.list_contains(state.data.files, path) and ' (in use)' or '')
    end,
  }, function(choice)
    if choice == another then
      ask_for_path('Data file: ', use)
    elseif choice then
      use(choice)
    end
  end)
end

---@param model integer buffer
---@param typed? string
---@param on_error? fun(message: string)
function M.add_solutions(model, typed, on_error)
  local function add(path)
    server.run(model, 'addSolutions', { files = { path } }, on_error)
  end
  if typed and typed ~= '' then
    add(absolute(typed))
  else
    ask_for_path('File or folder of past solutions: ', add)
  end
end

return M
