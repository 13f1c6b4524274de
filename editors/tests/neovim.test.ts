import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import * as path from "node:path";
import { test } from "node:test";
import { CodeActions, Neovim, QuestionWindow } from "./support/neovim";
import {
  answerUntil,
  completeRota,
  completeShop,
  extendLanguage,
  giveReasons,
  rota,
  saveResult,
  shop,
  weakLanguage,
} from "./support/scenario";
import { Target } from "./support/target";
import { until } from "./support/wait";
import { ROOT, Workspace } from "./support/workspace";

const ENABLE = "vim.lsp.enable('quacq')\n";
const NO_WINDOW = `${ENABLE}vim.g.quacq_open_window = false`;

await test("stock Neovim completes the zebra puzzle through code actions", async (t) => {
  const manual = readFileSync(path.join(ROOT, "docs/editors.md"), "utf8");
  const init = /### Without the plug-in.*?```lua\n(.*?)```/s.exec(manual)?.[1];
  assert.ok(init);
  const zebra = readFileSync(path.join(ROOT, "examples/zebra.quacq"), "utf8");
  const target = new Target(path.join(ROOT, "examples/zebra.target.mzn"));
  const workspace = new Workspace(zebra, "zebra.quacq");
  const neovim = await (await Neovim.open(t, workspace, init, false)).attached();
  const actions = new CodeActions(neovim);

  await actions.start();
  await answerUntil(workspace.wire, actions, target, await workspace.wire.next());

  assert.ok((await saveResult(workspace, neovim)).startsWith(zebra));
  target.assertSameSolutions(workspace.model);
});

await test("code actions complete a model", async (t) => {
  const workspace = rota("\r\n");
  const neovim = await (await Neovim.open(t, workspace, NO_WINDOW)).attached();
  await completeRota(workspace, neovim, new CodeActions(neovim));
});

await test("the window completes a model", async (t) => {
  const workspace = rota("\n");
  const neovim = await (await Neovim.open(t, workspace, ENABLE)).attached();
  const window = new QuestionWindow(neovim, workspace);
  await completeRota(workspace, neovim, window);
  await window.press("");
  await until("the last word", async () => (await window.text()).includes("Finished"));
});

await test("the window completes a MiniZinc model with data, which keeps its file type", async (t) => {
  const workspace = shop();
  const init = `vim.filetype.add({ extension = { mzn = 'zinc' } })\n${ENABLE}`;
  const neovim = await (await Neovim.open(t, workspace, init)).attached();
  await completeShop(workspace, neovim, new QuestionWindow(neovim, workspace));
  assert.equal(await neovim.lua("return vim.bo[1].filetype"), "zinc");

  const nextDay = await (await Neovim.open(t, workspace, init, true, neovim.home)).attached();
  await until("the same data", () =>
    nextDay.lua("return vim.fs.basename(require('quacq.server').state_of(1).data.files[1]) == 'may.dzn'"),
  );
});

await test("an unnamed buffer gets what is learned", async (t) => {
  const workspace = rota("\n");
  const neovim = await (await Neovim.open(t, workspace, ENABLE)).attached();
  await neovim.keys(":enew<CR>ivar 1..3: a; language { a != 2; } reject { a = 2 };<Esc>:set filetype=quacq<CR>");
  await until("the server", () => neovim.lua("return #vim.lsp.get_clients({ bufnr = 2 }) > 0"));
  await neovim.keys(":Quacq<CR>");
  await until("the learned item", async () => (await neovim.bufferText(2)).includes("learned a != 2;"));
  await until("the question", () => neovim.lua("return #vim.diagnostic.get(2) > 0"));
  assert.equal(await neovim.lua("return vim.fn.bufexists('/')"), 0);
});

await test("the window takes the cells at fault and typed constraints", async (t) => {
  const workspace = rota("\r\n");
  const neovim = await (await Neovim.open(t, workspace, ENABLE)).attached();
  await giveReasons(workspace, new QuestionWindow(neovim, workspace));
});

await test("one key adds a proposed entry to the language", async (t) => {
  const workspace = weakLanguage();
  const neovim = await (await Neovim.open(t, workspace, ENABLE)).attached();
  await extendLanguage(workspace, neovim, new QuestionWindow(neovim, workspace));
});

await test(":Quacq answers without the window, and settings reach the server", async (t) => {
  const workspace = rota("\n");
  const { wire } = workspace;
  const settings = "vim.lsp.config('quacq', { settings = { quacq = { strategy = 'basic' } } })\n";
  const neovim = await (await Neovim.open(t, workspace, settings + NO_WINDOW)).attached();
  assert.deepEqual(await neovim.lua("return vim.fn.getcompletion('Quacq s', 'cmdline')"), [
    "show",
    "skip",
    "start",
    "stop",
  ]);

  await neovim.keys(":Quacq start<CR>");
  const first = await wire.next();
  assert.ok(first?.kind === "example");
  assert.equal(Object.keys(first.values).length, 6, "the basic strategy begins with a complete example");
  await neovim.keys(":Quacq yes<CR>");
  await wire.next(first);
  assert.equal(workspace.lastRecord().answer, "yes");
  await neovim.keys(":Quacq undo<CR>");
  await until("the undo", () => wire.state()?.phase === "asking" && wire.state()?.progress.answers === 0);
  await neovim.keys(":Quacq stop<CR>");
  await until("the stop", () => wire.state()?.phase === "idle");
  assert.equal(await neovim.lua("return #vim.api.nvim_list_wins()"), 1);
});

await test("the window opens from a code action, and closes with q or with its model", async (t) => {
  const neovim = await (await Neovim.open(t, rota("\n"), ENABLE)).attached();
  const windows = (count: number) =>
    until(`${count} windows`, async () => (await neovim.lua("return #vim.api.nvim_list_wins()")) === count);
  await new CodeActions(neovim).start();
  await windows(2);
  await neovim.keys("q");
  await windows(1);
  await neovim.keys(":Quacq show<CR>");
  await until("the question", async () => (await neovim.screen()).includes("y yes"));
  await neovim.keys("e:bdelete<CR>");
  await windows(1);
  assert.equal(await neovim.lua("return vim.v.errmsg"), "");
});

await test("file type, syntax and help need no server", async (t) => {
  const neovim = await Neovim.open(
    t,
    new Workspace("var 1..3: accept; % note\nlanguage { ?x < ?y; }\nlearned accept > 1;\n"),
    "",
  );
  const group = (line: number, column: number) =>
    neovim.lua(`return vim.fn.synIDattr(vim.fn.synID(${line}, ${column}, true), 'name')`);
  await until("the file type", async () => (await neovim.lua("return vim.bo.filetype")) === "quacq");
  assert.deepEqual(
    await Promise.all([group(1, 1), group(1, 11), group(1, 21), group(2, 1), group(2, 12), group(3, 1), group(3, 9)]),
    ["quacqType", "", "quacqComment", "quacqKeyword", "quacqPlaceholder", "quacqKeyword", ""],
  );
  await neovim.lua("vim.cmd.helptags(vim.fs.dirname(vim.api.nvim_get_runtime_file('doc/quacq.txt', false)[1]))");
  await neovim.lua("vim.cmd.help(':Quacq')");
  assert.match(await neovim.bufferText(), /^\*quacq.txt\*/);
});

await test(":checkhealth finds the binary, or says how to install it", async (t) => {
  const neovim = await (await Neovim.open(t, rota("\n"), ENABLE)).attached();
  await neovim.lua("vim.cmd('silent checkhealth quacq')");
  const report = await neovim.bufferText();
  assert.match(report, /OK quacq \d+\.\d+/);
  assert.doesNotMatch(report, /ERROR|WARNING/);

  await neovim.lua("vim.cmd.bwipeout() vim.lsp.config('quacq', { cmd = { 'no-such-quacq', 'lsp' } })");
  await neovim.lua("vim.cmd('silent checkhealth quacq')");
  assert.match(await neovim.bufferText(), /ERROR `no-such-quacq` was not found.*cargo install/s);
});
