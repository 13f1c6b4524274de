// Drives a real VS Code: code-server on the loopback address, in Chromium.

import assert from "node:assert/strict";
import { execFileSync, spawn, type ChildProcess } from "node:child_process";
import { randomUUID } from "node:crypto";
import * as path from "node:path";
import { chromium, errors, type Browser, type FrameLocator, type Locator, type Page } from "playwright-core";
import type { Answer } from "../../vscode/src/protocol";
import { titleOf, type Controls, type Editor, type View } from "./scenario";
import { PATIENCE_MS, until } from "./wait";
import { asDrawn, rulesOf, type Question } from "./wire";
import { environment, ROOT, scratch, writeFile, type Workspace } from "./workspace";

const CODE_SERVER = path.join(ROOT, ".tools/vscode/bin/code-server");
const PACKAGE = path.join(ROOT, "editors/vscode/quacq-linux-x64.vsix");
const MODEL_TAB = { hasText: /\.(quacq|mzn)/ };

const SETTINGS = {
  // The one on PATH, which the tests listen to, and not the one inside the extension.
  "quacq.path": "quacq",
  "telemetry.telemetryLevel": "off",
  "chat.disableAIFeatures": true,
  "extensions.autoCheckUpdates": false,
  "json.schemaDownload.enable": false,
  "files.autoSave": "off",
  "git.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
  "security.workspace.trust.untrustedFiles": "open",
  "workbench.enableExperiments": false,
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
};

/** One code-server with the packaged extension installed, and one browser. */
export class Installation {
  private readonly home = scratch();
  private readonly password = randomUUID();
  private server: ChildProcess | undefined;
  private browser: Browser | undefined;
  private address = "";

  async launch(): Promise<void> {
    // With VSCODE_CLI, the editor keeps this PATH and does not ask a login shell for one.
    const env = { ...environment(this.home), VSCODE_CLI: "1", EXTENSIONS_GALLERY: "{}", PASSWORD: this.password };
    execFileSync(CODE_SERVER, ["--install-extension", PACKAGE], { env });
    // Ctrl+. also accepts the first action of an open menu, which would make it unsafe to press twice.
    const unbound = [{ key: "ctrl+.", command: "-acceptSelectedCodeAction" }];
    writeFile(path.join(this.home, "DATA/code-server/User/keybindings.json"), JSON.stringify(unbound));
    const flags = ["--bind-addr", "127.0.0.1:0", "--disable-telemetry", "--disable-update-check", "--disable-proxy"];
    this.server = spawn(CODE_SERVER, flags, { env, detached: true, stdio: ["ignore", "pipe", "ignore"] });
    // It has a process group of its own, which Ctrl-C does not reach.
    process.once("exit", () => this.endServer());
    let log = "";
    this.server.stdout?.on("data", (chunk: Buffer) => (log += chunk.toString()));
    this.address = await until("code-server to listen", () => /http:\/\/127\.0\.0\.1:\d+/.exec(log)?.[0]);
    this.browser = await chromium.launch({
      executablePath: process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
      args: ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
      timeout: PATIENCE_MS,
    });
  }

  /** Opens the workspace, not yet trusted, in a new window with its model in front. */
  async open(workspace: Workspace, settings: object = {}, deviceScaleFactor = 1): Promise<VsCode> {
    assert.ok(this.browser);
    writeFile(
      path.join(this.home, "DATA/code-server/User/settings.json"),
      JSON.stringify({ ...SETTINGS, ...settings }),
    );
    const page = await this.browser.newPage({ viewport: { width: 1280, height: 760 }, deviceScaleFactor });
    page.setDefaultTimeout(PATIENCE_MS);
    await page.request.post(`${this.address}/login`, { form: { password: this.password }, maxRedirects: 0 });
    const payload = JSON.stringify([["openFile", `vscode-remote://${new URL(this.address).host}${workspace.model}`]]);
    await page.goto(
      `${this.address}/?folder=${encodeURIComponent(workspace.folder)}&payload=${encodeURIComponent(payload)}`,
    );
    const code = new VsCode(page);
    await code.status.waitFor();
    return code;
  }

  async close(): Promise<void> {
    await this.browser?.close();
    this.endServer();
  }

  private endServer(): void {
    if (this.server?.pid && this.server.exitCode === null) process.kill(-this.server.pid, "SIGKILL");
    this.server = undefined;
  }
}

export class VsCode implements Editor {
  readonly status: Locator;
  readonly lines: Locator;

  constructor(readonly page: Page) {
    this.status = page.locator('.statusbar-item[id="quacq.quacq.status"]');
    this.lines = page.locator(".editor-instance .view-line");
  }

  async command(title: string): Promise<void> {
    const input = this.page.locator(".quick-input-box input");
    const row = this.page.locator(".quick-input-list .monaco-list-row", { hasText: title }).first();
    // A window that is still starting may close the palette, or fill it before the command exists.
    await until(`the command "${title}"`, async () => {
      try {
        await this.page.keyboard.press("F1");
        await input.fill(`>${title}`, { timeout: 5000 });
        await row.waitFor({ timeout: 5000 });
        return true;
      } catch (error) {
        if (!(error instanceof errors.TimeoutError)) throw error;
        if (await input.isVisible()) await this.page.keyboard.press("Escape");
        return false;
      }
    });
    await row.click();
  }

  async focusModel(): Promise<void> {
    await this.page.locator(".tab", MODEL_TAB).click();
    await this.page.locator(".editor-instance .monaco-editor.focused").waitFor();
  }

  async typeAtEndOf(line: number, text: string): Promise<void> {
    await this.focusModel();
    for (const key of ["Control+Home", ...Array<string>(line - 1).fill("ArrowDown"), "End"]) {
      await this.page.keyboard.press(key);
    }
    await this.page.keyboard.type(text);
  }

  async visibleText(): Promise<string> {
    return (await this.lines.allTextContents()).join("\n").replaceAll("\u00a0", " ");
  }

  async save(): Promise<void> {
    await this.focusModel();
    await this.page.keyboard.press("Control+s");
    await this.page.locator(".tab.dirty").waitFor({ state: "detached" });
  }
}

/** Answers through the menu that Ctrl+. opens. */
export class CodeActions implements Controls {
  constructor(private readonly code: VsCode) {}

  start(): Promise<void> {
    return this.choose("Start");
  }

  answer(question: Question, answer: Answer): Promise<void> {
    return this.choose(titleOf(question, answer));
  }

  undo(): Promise<void> {
    return this.choose("Undo");
  }

  private async choose(title: string): Promise<void> {
    const { page } = this.code;
    const focused = page.locator(".action-widget .monaco-list-row.focused");
    // VS Code drops the request for a menu when an edit or a diagnostic arrives first.
    await until("the menu", async () => {
      if (await focused.isVisible()) return true;
      await page.keyboard.press("Control+.");
      return focused.waitFor({ timeout: 2000 }).then(
        () => true,
        () => false,
      );
    });
    await until(`the action "${title}"`, async () => {
      if ((await focused.innerText()).trim().toLowerCase().startsWith(title.toLowerCase())) return true;
      await page.keyboard.press("ArrowDown");
    });
    await page.keyboard.press("Enter");
    await focused.waitFor({ state: "hidden" });
  }
}

export class QuestionPanel implements View {
  readonly frame: FrameLocator;

  constructor(private readonly code: VsCode) {
    this.frame = code.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  }

  start(): Promise<void> {
    return this.code.command("quacq: Start Learning");
  }

  text(): Promise<string> {
    return this.frame.locator("body").innerText();
  }

  /** The key goes to whatever has the focus. The test brings that back only from the model, and by keyboard. */
  async press(key: string): Promise<void> {
    const { page } = this.code;
    if (await page.locator(".editor-group-container.active .tab", MODEL_TAB).isVisible()) {
      await this.code.command("quacq: Show Question Panel");
    }
    await until("the focus in the panel", () => this.frame.locator("body").evaluate(() => document.hasFocus()));
    await page.keyboard.press(key);
  }

  async answer(question: Question, { answer, value, chosen }: Answer): Promise<void> {
    await this.shows(question);
    const digits = chosen?.join("") ?? value?.toString();
    for (const key of digits === undefined ? [answer.charAt(0)] : [...digits, "Enter"]) await this.press(key);
  }

  undo(): Promise<void> {
    return this.press("u");
  }

  /** Marks the first by a click, and the others by keyboard. */
  async blame(question: Question, [first, ...others]: string[]): Promise<void> {
    await this.shows(question);
    await this.frame.locator(`.cell[name="${first}"]`).click();
    const names = await this.frame
      .locator(".cell")
      .evaluateAll((cells) => cells.map((cell) => cell.getAttribute("name")));
    for (let step = 1; step < names.length; step++) await this.press("ArrowLeft");
    for (const name of names) {
      if (others.includes(name ?? "")) await this.press("Space");
      await this.press("ArrowRight");
    }
    await this.frame.getByRole("button", { name: `No, because of ${others.length + 1} value` }).click();
  }

  async typeConstraint(question: Question, text: string): Promise<void> {
    await this.shows(question);
    await this.press("Escape");
    await this.press("c");
    await this.frame.locator("#broken:focus").fill(text);
    await this.press("Enter");
  }

  async chooseData(name: string): Promise<void> {
    await this.code.page.locator(".quick-input-list .monaco-list-row", { hasText: name }).click();
    await this.code.status.getByText(name).waitFor();
  }

  async addSolutions(file: string): Promise<void> {
    const { page } = this.code;
    await this.press("p");
    await page.locator(".quick-input-list .monaco-list-row", { hasText: path.basename(file) }).click();
  }

  askWhy(): Promise<void> {
    return this.frame.getByRole("button", { name: "Why?" }).first().click();
  }

  retract(): Promise<void> {
    return this.frame.getByRole("button", { name: "Retract" }).first().click();
  }

  async shows(question: Question): Promise<void> {
    const section = this.frame.locator(`.question[data-id="${question.id}"]`);
    await section.waitFor();
    if (question.kind === "example") {
      const drawn = await section
        .locator(".cell")
        .evaluateAll((cells) => cells.map((cell) => `${cell.getAttribute("name")}=${cell.firstChild?.textContent}`));
      assert.deepEqual(drawn.sort(), asDrawn(question.values));
    } else {
      assert.deepEqual(await section.locator("pre").allTextContents(), rulesOf(question));
    }
  }
}
