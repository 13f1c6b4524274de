// The files that go with a model: its data, and past solutions.

import * as path from "node:path";
import * as vscode from "vscode";
import type { Action, State } from "./protocol";
import type { Server } from "./server";

async function browse(model: string, options: vscode.OpenDialogOptions): Promise<string[] | undefined> {
  const defaultUri = vscode.Uri.joinPath(vscode.Uri.parse(model), "..");
  const picked = await vscode.window.showOpenDialog({ defaultUri, canSelectMany: true, ...options });
  return picked?.map((uri) => uri.fsPath);
}

async function pickData({ uri, data }: State): Promise<string[] | undefined> {
  const near = data.choices.map((file) => ({
    label: path.basename(file),
    description: data.files.includes(file) ? "in use" : "",
    files: [file],
  }));
  const other = { label: "Other files…", files: undefined };
  const picked = await vscode.window.showQuickPick([...near, other], { title: "The data to learn with" });
  return picked && (picked.files ?? browse(uri, { title: "Data", filters: { "MiniZinc data": ["dzn"] } }));
}

/** Runs actions, asks for the files that they lack, and remembers each model's data from one day to the next. */
export class Actions {
  /** The models whose data the running server has been told. */
  private readonly restored = new Set<string>();

  constructor(
    private readonly server: Server,
    private readonly memory: vscode.Memento,
  ) {}

  async run(uri: string, action: Action): Promise<unknown> {
    if (action.name !== "useData" && action.name !== "addSolutions") return this.server.run(uri, action);
    const isData = action.name === "useData";
    const files =
      action.files ?? (await (isData ? pickData(this.server.stateOf(uri)) : browse(uri, { title: "Past solutions" })));
    if (!files) return;
    await this.server.run(uri, { ...action, files });
    if (isData) await this.memory.update(`data ${uri}`, files);
  }

  /** Asks for the data of a model that needs some and has none. */
  async supplyData(uri: string): Promise<void> {
    await this.restoreData(uri);
    const { data } = await this.server.fetchState(uri);
    if (data.isNeeded && data.files.length === 0) await this.run(uri, { name: "useData" });
  }

  async restoreData(uri: string): Promise<void> {
    const files = this.memory.get<string[]>(`data ${uri}`);
    if (!files || this.restored.has(uri)) return;
    this.restored.add(uri);
    // If a file has gone, the model is shown with the data that the server finds for it.
    await this.server.run(uri, { name: "useData", files }).catch(() => undefined);
  }

  forgetServer(): void {
    this.restored.clear();
  }
}
