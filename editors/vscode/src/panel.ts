import { randomUUID } from "node:crypto";
import { posix } from "node:path";
import * as vscode from "vscode";
import type { Action, FromPanel, State, ToPanel } from "./protocol";

/** The page is fixed. Everything that comes from a model reaches it as a message, and is shown as text. */
function page(webview: vscode.Webview, root: vscode.Uri): string {
  const link = (file: string): string => webview.asWebviewUri(vscode.Uri.joinPath(root, file)).toString();
  const nonce = randomUUID();
  const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'`;
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="UTF-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="stylesheet" href="${link("media/panel.css")}">
<link rel="stylesheet" href="${link("media/picture.css")}">
<title>Questions</title>
</head>
<body><script nonce="${nonce}" src="${link("dist/panel.js")}"></script></body>
</html>`;
}

/** The question panel beside the model. There is one, and it shows the model that was last in front. */
export class Panel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private state: State | undefined;

  constructor(
    private readonly root: vscode.Uri,
    private readonly run: (uri: string, action: Action) => Promise<unknown>,
  ) {}

  reveal(): void {
    if (this.panel) {
      this.panel.reveal();
      return;
    }
    const panel = vscode.window.createWebviewPanel("quacq.questions", "Questions", vscode.ViewColumn.Beside, {
      enableScripts: true,
      localResourceRoots: ["dist", "media"].map((folder) => vscode.Uri.joinPath(this.root, folder)),
    });
    panel.webview.html = page(panel.webview, this.root);
    panel.webview.onDidReceiveMessage((message: FromPanel) => this.receive(message));
    panel.onDidDispose(() => (this.panel = undefined));
    this.panel = panel;
  }

  /** Closes the panel when there is no model to show. */
  show(state: State | undefined): void {
    this.state = state;
    if (state) this.post({ type: "state", file: posix.basename(vscode.Uri.parse(state.uri).path), state });
    else this.dispose();
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private receive(message: FromPanel): void {
    if (message.type === "ready") {
      this.show(this.state);
      return;
    }
    const { uri, action } = message;
    this.run(uri, action).then(
      (result) => {
        if (action.name === "explain") this.post({ type: "reasons", item: action.item, answers: result as string[] });
      },
      (error: Error) => this.post({ type: "error", message: error.message }),
    );
  }

  private post(message: ToPanel): void {
    void this.panel?.webview.postMessage(message);
  }
}
