// Drives a real Neovim by its keys.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import * as fs from "node:fs";
import * as path from "node:path";
import type { TestContext } from "node:test";
import { attach, type NeovimClient } from "neovim";
import type { Answer } from "../../vscode/src/protocol";
import { titleOf, type Controls, type Editor, type View } from "./scenario";
import { until } from "./wait";
import { asDrawn, rulesOf, type Question } from "./wire";
import { environment, ROOT, scratch, writeFile, type Workspace } from "./workspace";

const NEOVIM = process.env.NEOVIM ?? path.join(ROOT, ".tools/neovim/bin/nvim");

export class Neovim implements Editor {
  private constructor(
    private readonly client: NeovimClient,
    readonly home: string,
  ) {}

  /** With `plugin`, editors/nvim is installed as a package. */
  static async open(test: TestContext, workspace: Workspace, init: string, plugin = true, home = scratch()) {
    writeFile(path.join(home, "CONFIG/nvim/init.lua"), init);
    if (plugin) {
      fs.cpSync(path.join(ROOT, "editors/nvim"), path.join(home, "DATA/nvim/site/pack/quacq/start/quacq"), {
        recursive: true,
      });
    }
    const proc = spawn(NEOVIM, ["--embed", "-n", workspace.model], { cwd: workspace.folder, env: environment(home) });
    test.after(() => proc.kill());
    const client = attach({ proc });
    // With a screen attached, messages and prompts block as they do for a person.
    await client.uiAttach(160, 50, { ext_linegrid: true });
    return new Neovim(client, home);
  }

  async lua<T>(code: string): Promise<T> {
    let done = false;
    const result = this.client.lua(code).finally(() => (done = true));
    // A hit-enter prompt holds the call up until `mode` dismisses it.
    const [value] = await Promise.all([result, until("Neovim", async () => (await this.mode()) && done)]);
    return value as T;
  }

  async keys(keys: string): Promise<void> {
    await this.client.input(keys);
  }

  async type(text: string): Promise<void> {
    await this.keys(text.replaceAll("<", "<lt>"));
  }

  async attached(): Promise<this> {
    await until("the server", () => this.lua<boolean>("return #vim.lsp.get_clients({ bufnr = 1 }) > 0"));
    return this;
  }

  screen(): Promise<string> {
    return this.lua(`
      local rows = {}
      for row = 1, vim.o.lines do
        local cells = {}
        for column = 1, vim.o.columns do cells[column] = vim.fn.screenstring(row, column) end
        rows[row] = table.concat(cells)
      end
      return table.concat(rows, '\\n')`);
  }

  /** Dismisses a hit-enter prompt, as a person would. */
  async mode(): Promise<string> {
    const { mode } = await this.client.mode;
    if (mode === "r") await this.keys("<CR>");
    return mode;
  }

  /** Picks an entry from the menu that is about to open under `heading`. */
  async pick(heading: string, title: string): Promise<void> {
    await until("the menu", async () => (await this.mode()) === "c");
    const screen = await this.screen();
    // Earlier menus may still be on the screen, above this one.
    const menu = screen.slice(screen.lastIndexOf(heading));
    const number = new RegExp(`^(\\d+): ${title}`, "im").exec(menu)?.[1];
    assert.ok(number, `no entry "${title}" in:\n${screen}`);
    await this.keys(`${number}<CR>`);
    await until("the menu to close", async () => (await this.mode()) === "n");
  }

  async bufferText(buffer = 0): Promise<string> {
    return (await this.lua<string[]>(`return vim.api.nvim_buf_get_lines(${buffer}, 0, -1, false)`)).join("\n");
  }

  visibleText(): Promise<string> {
    return this.bufferText(1);
  }

  async hasQuestion({ id }: Question): Promise<void> {
    const code = `return vim.iter(vim.diagnostic.get(1)):any(function(d)
      return d.code == 'question' and d.user_data.lsp.data.id == ${id}
    end)`;
    await until("the question's diagnostic", () => this.lua<boolean>(code));
  }

  async typeAtEndOf(line: number, text: string): Promise<void> {
    await this.keys(`<C-w>t${line}GA${text}<Esc>`);
  }

  async save(): Promise<void> {
    await this.keys("<C-w>t:silent write<CR>");
    await until("the write", () => this.lua<boolean>("return not vim.bo[1].modified"));
    assert.equal(await this.lua("return vim.v.errmsg"), "");
  }
}

/** Answers through Neovim's own menu of code actions. */
export class CodeActions implements Controls {
  constructor(private readonly neovim: Neovim) {}

  start(): Promise<void> {
    return this.choose("Start");
  }

  async answer(question: Question, answer: Answer): Promise<void> {
    await this.neovim.hasQuestion(question);
    await this.choose(titleOf(question, answer));
  }

  undo(): Promise<void> {
    return this.choose("Undo");
  }

  private async choose(title: string): Promise<void> {
    await this.neovim.keys("gra");
    await this.neovim.pick("Code actions:", title);
  }
}

export class QuestionWindow implements View {
  constructor(
    private readonly neovim: Neovim,
    private readonly workspace: Workspace,
  ) {}

  start(): Promise<void> {
    return this.neovim.keys(":Quacq<CR>");
  }

  text(): Promise<string> {
    return this.neovim.bufferText();
  }

  async press(keys: string): Promise<void> {
    if (await this.neovim.lua("return vim.fn.bufnr() == 1")) await this.neovim.keys(":Quacq show<CR>");
    await this.neovim.keys(keys);
  }

  async answer(question: Question, { answer, value, chosen }: Answer): Promise<void> {
    await this.shows(question);
    const digits = chosen?.join("") ?? value?.toString();
    await this.press(digits === undefined ? answer.charAt(0) : `${digits}<CR>`);
  }

  undo(): Promise<void> {
    return this.press("u");
  }

  async blame(question: Question, variables: string[]): Promise<void> {
    const values = await this.shows(question);
    await this.press(values.map((name) => (variables.includes(name) ? "<Tab><Space>" : "<Tab>")).join("") + "n");
  }

  async typeConstraint(question: Question, text: string): Promise<void> {
    await this.shows(question);
    await this.press("c<C-u>");
    await this.neovim.type(`${text}\r`);
  }

  async chooseData(name: string): Promise<void> {
    await this.neovim.pick("The data to learn with", name);
  }

  async addSolutions(file: string): Promise<void> {
    await this.press("p");
    await this.neovim.type(`${file}\r`);
  }

  askWhy(): Promise<void> {
    return this.onFirstRule("<CR>");
  }

  retract(): Promise<void> {
    return this.onFirstRule("X");
  }

  private onFirstRule(key: string): Promise<void> {
    return this.press(`/Rules so far<CR>j${key}`);
  }

  /** Waits until the window draws the question, and returns its variables in reading order. */
  private async shows(question: Question): Promise<string[]> {
    await this.neovim.hasQuestion(question);
    await this.press("");
    const state = await this.workspace.wire.stateAt(question);
    // A round trip to the server, after which Neovim has taken in that state.
    await this.neovim.lua("require('quacq.server').state_of(1)");
    const drawn = await this.neovim.lua<string[]>(`
      local values = {}
      for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(0, -1, 0, -1, { details = true })) do
        if mark[4].hl_group == 'QuacqValue' or mark[4].hl_group:find('QuacqColour') then
          table.insert(values, vim.api.nvim_buf_get_text(0, mark[2], mark[3], mark[2], mark[4].end_col, {})[1])
        end
      end
      return values`);
    if (question.kind !== "example") {
      const text = (await this.text()).replace(/\s/g, "");
      for (const rule of rulesOf(question)) assert.ok(text.includes(rule.replace(/\s/g, "")), rule);
      return [];
    }
    const pieces = state.question?.layout.pictures.flatMap(({ rows }) => rows.flatMap(({ cells }) => cells.flat()));
    const variables = pieces?.flatMap((piece) => piece.variables) ?? [];
    assert.deepEqual(variables.map((name, index) => `${name}=${drawn[index]}`).sort(), asDrawn(question.values));
    return variables;
  }
}
