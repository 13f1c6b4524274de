import * as vscode from "vscode";
import { Actions } from "./files";
import { Panel } from "./panel";
import type { Action, Answer } from "./protocol";
import { isModel, Server } from "./server";
import { StatusItem } from "./status";

let running: Server | undefined;

/** A notification turns `[text](command:…)` into a link, and messages can quote the model. */
function showError(message: string): void {
  void vscode.window.showErrorMessage(message.replaceAll("](", "] ("));
}

function showFailure(error: Error): void {
  showError(error.message);
}

export function activate(context: vscode.ExtensionContext): void {
  const server = new Server(context.extensionPath);
  const actions = new Actions(server, context.workspaceState);
  const panel = new Panel(context.extensionUri, (uri, action) => actions.run(uri, action));
  const status = new StatusItem();
  /** The model that was last in front. It stays current while the panel has the focus. */
  let model: string | undefined;

  function refresh(): void {
    const state = model === undefined ? undefined : server.stateOf(model);
    panel.show(state);
    status.show(state, server.isMissing);
  }

  function followEditor(): void {
    const document = vscode.window.activeTextEditor?.document;
    if (document && isModel(document)) model = document.uri.toString();
    refresh();
  }

  async function run(action: Action): Promise<void> {
    if (model === undefined) showError("Open a .mzn or .quacq model first.");
    else await actions.run(model, action).catch(showFailure);
  }

  async function answer(answer: Answer["answer"]): Promise<void> {
    const question = model === undefined ? null : server.stateOf(model).question;
    if (question) await run({ name: "answer", id: question.id, answer });
    else showError("No question is open.");
  }

  function showQuestions(): void {
    refresh();
    if (model !== undefined) panel.reveal();
  }

  async function startLearning(uri?: unknown): Promise<void> {
    if (uri instanceof vscode.Uri) model = uri.toString();
    // Before the panel opens, which would take the focus and so close the list of files.
    if (model !== undefined && !server.isMissing) await actions.supplyData(model).catch(showFailure);
    if (!server.isMissing && vscode.workspace.getConfiguration("quacq").get("openPanel")) showQuestions();
    await run({ name: "start" });
  }

  function chooseData(uri?: unknown, files?: unknown): Promise<void> {
    if (uri instanceof vscode.Uri) model = uri.toString();
    return run({ name: "useData", ...(Array.isArray(files) && { files: files as string[] }) });
  }

  // The language client registers the server's own commands, so these have other names.
  const commands: Record<string, (...args: unknown[]) => unknown> = {
    startLearning,
    showQuestions,
    chooseData,
    addPastSolutions: () => run({ name: "addSolutions" }),
    showMeASolution: () => run({ name: "showSolution" }),
    stopLearning: () => run({ name: "stop" }),
    undoAnswer: () => run({ name: "undo" }),
    answerYes: () => answer("yes"),
    answerNo: () => answer("no"),
    answerSkip: () => answer("skip"),
    restartServer: () => server.restart(),
  };

  context.subscriptions.push(
    panel,
    status,
    ...Object.entries(commands).map(([name, handler]) => vscode.commands.registerCommand(`quacq.${name}`, handler)),
    server.onDidChange((state) => {
      if (state) void actions.restoreData(state.uri);
      refresh();
    }),
    server.onDidStop(() => actions.forgetServer()),
    vscode.window.onDidChangeActiveTextEditor(followEditor),
    // Also fired when a buffer's language is changed to quacq.
    vscode.workspace.onDidOpenTextDocument(followEditor),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => {
      if (uri.toString() === model) model = undefined;
      server.forget(uri.toString());
      refresh();
    }),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("quacq.path")) server.restart();
    }),
    vscode.workspace.onDidGrantWorkspaceTrust(() => {
      if (server.isMissing) server.restart();
    }),
  );
  running = server;
  server.restart();
  followEditor();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
