vim.filetype.add({ extension = { quacq = 'quacq' } })
