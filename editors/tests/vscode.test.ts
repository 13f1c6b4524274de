import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import * as path from "node:path";
import { after, before, test } from "node:test";
import { completeRota, completeShop, extendLanguage, giveReasons, rota, shop, weakLanguage } from "./support/scenario";
import { CodeActions, Installation, QuestionPanel, type VsCode } from "./support/vscode";
import { until } from "./support/wait";
import { ROOT, Workspace, writeFile } from "./support/workspace";

const installation = new Installation();
before(() => installation.launch());
after(() => installation.close());

/** A test in a window of its own. A failure leaves a screenshot in target/. */
function inWindow(
  name: string,
  workspace: Workspace,
  settings: object,
  body: (code: VsCode, workspace: Workspace) => Promise<void>,
): void {
  void test(name, async () => {
    const code = await installation.open(workspace, settings);
    try {
      await body(code, workspace);
    } catch (error) {
      await code.page.screenshot({ path: path.join(ROOT, "target/screenshots", `${name}.png`) });
      throw error;
    } finally {
      await code.page.close();
    }
  });
}

inWindow("code actions complete a model", rota("\n"), { "quacq.openPanel": false }, async (code, workspace) => {
  await until("the server", () => workspace.wire.isLive());
  await code.focusModel();
  await completeRota(workspace, code, new CodeActions(code));
  await code.status.getByText("quacq: complete").waitFor();
  assert.equal(await code.page.locator("iframe.webview").count(), 0);
});

inWindow("the panel completes a model by keyboard", rota("\r\n"), {}, async (code, workspace) => {
  const panel = new QuestionPanel(code);
  await completeRota(workspace, code, panel);
  await panel.frame.getByRole("heading", { name: "Finished" }).waitFor();
});

inWindow("the panel completes a MiniZinc model with data", shop(), {}, (code, workspace) =>
  completeShop(workspace, code, new QuestionPanel(code)),
);

inWindow("the binary inside the package is used", rota("\n"), { "quacq.path": "" }, async (code, { wire }) => {
  const panel = new QuestionPanel(code);
  await panel.start();
  await panel.frame.getByRole("heading", { name: "Is this acceptable?" }).waitFor();
  assert.equal(wire.isLive(), false, "the one on PATH has not run");
});

inWindow("the panel takes the cells at fault and typed constraints", rota("\n"), {}, (code, workspace) =>
  giveReasons(workspace, new QuestionPanel(code)),
);

inWindow("one key adds a proposed entry to the language", weakLanguage(), {}, (code, workspace) =>
  extendLanguage(workspace, code, new QuestionPanel(code)),
);

const markup = new Workspace("var 1..3: '<i>a</i>';\nvar 1..3: b;\nvar 1..3: c;\nlanguage { comparisons; }\n");
inWindow(
  "the panel shows names as text, and obeys settings",
  markup,
  { "quacq.maxSize": 2, "quacq.rules": false },
  async (code, { wire }) => {
    const panel = new QuestionPanel(code);
    await until("the server", () => wire.isLive());
    await code.focusModel();
    await new CodeActions(code).start();
    for (let question = await wire.next(); ; question = await wire.next(question)) {
      assert.ok(question?.kind === "example");
      assert.ok(Object.keys(question.values).length <= 2);
      await panel.shows(question);
      if ((await panel.text()).includes("<i>a</i>")) break;
      await panel.press("y");
    }
    assert.equal(await panel.frame.locator("i").count(), 0);
    const inlineScriptRan = await panel.frame.locator("body").evaluate((body) => {
      body.append(Object.assign(document.createElement("script"), { textContent: "document.title = 'ran'" }));
      return document.title === "ran";
    });
    assert.equal(inlineScriptRan, false, "the content security policy holds");
  },
);

const choosing = rota("\n");
writeFile(path.join(choosing.folder, "own-quacq"), '#!/bin/sh\ntouch ran\nexec "$QUACQ" "$@"\n', 0o755);
writeFile(
  path.join(choosing.folder, ".vscode/settings.json"),
  JSON.stringify({ "quacq.path": path.join(choosing.folder, "own-quacq") }),
);
inWindow("a workspace chooses the binary only once it is trusted", choosing, {}, async (code, { wire, folder }) => {
  const ran = (): boolean => existsSync(path.join(folder, "ran"));
  await until("the server from PATH", () => wire.isLive());
  assert.equal(ran(), false);
  await code.command("Workspaces: Manage Workspace Trust");
  await code.page
    .locator(".workspace-trust-editor")
    .getByRole("button", { name: /^Trust\b/ })
    .first()
    .click();
  await until("the workspace's binary", ran);
});

inWindow(
  "without a binary, it highlights and says how to install one",
  rota("\n"),
  { "quacq.path": "no-such-quacq" },
  async (code) => {
    await code.page.locator(".notification-toast", { hasText: "cargo install" }).waitFor();
    await code.status.getByText("not installed").waitFor();
    await until("the keyword in a colour of its own", async () => {
      const [keyword, name] = await Promise.all(
        [/^array$/, /cell/].map((text) => code.lines.getByText(text).first().getAttribute("class")),
      );
      return keyword !== name;
    });
  },
);
