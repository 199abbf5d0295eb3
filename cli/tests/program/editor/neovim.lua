-- Sees the diagnostic of the open file, applies its fix, and sees it go.
local function drive()
  local client = vim.lsp.start_client({ name = "nix-typecheck", cmd = { vim.env.SERVER, "lsp" }, root_dir = vim.fn.getcwd() })
  vim.lsp.buf_attach_client(0, client)
  local function await(count)
    assert(vim.wait(60000, function() return #vim.diagnostic.get(0) == count end), "expected diagnostics: " .. count)
  end

  await(1)
  local found = vim.diagnostic.get(0)[1]
  local underlined = vim.fn.getline(found.lnum + 1):sub(found.col + 1, found.end_col)
  io.stdout:write(underlined .. ": " .. found.message .. "\n")

  vim.api.nvim_win_set_cursor(0, { found.lnum + 1, found.col })
  vim.ui.select = function(actions, _, choose) choose(actions[1]) end
  vim.lsp.buf.code_action()
  await(0)
  vim.cmd("silent write")
  io.stdout:write("fixed\n")
end

local succeeded, reason = pcall(drive)
io.stderr:write(succeeded and "" or reason)
vim.cmd(succeeded and "quitall!" or "cquit")
