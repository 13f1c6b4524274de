import * as vscode from "vscode";
import { LanguageClient, State as ClientState } from "vscode-languageclient/node";
import { explainMissingBinary, findBinary } from "./binary";
import type { Action, State } from "./protocol";

function idle(uri: string): State {
  return {
    uri,
    phase: "idle",
    message: "Answer a few questions, and the missing constraints are written into the model.",
    question: null,
    conflict: [],
    progress: { answers: 0, open: 0, candidates: 0, learned: 0 },
    learned: [],
    proposals: [],
    warnings: [],
    canUndo: false,
  };
}

/** The language server, and the last state that it sent for each document. */
export class Server {
  private readonly log = vscode.window.createOutputChannel("quacq", { log: true });
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly states = new Map<string, State>();
  private client: Promise<LanguageClient | undefined> = Promise.resolve(undefined);

  readonly onDidChange = this.changed.event;
  isMissing = false;

  stateOf(uri: string): State {
    return this.states.get(uri) ?? idle(uri);
  }

  forget(uri: string): void {
    if (this.states.delete(uri)) this.changed.fire();
  }

  /** Fails with a message that is meant for the user. */
  async run(uri: string, { name, ...fields }: Action): Promise<void> {
    const client = await this.client;
    if (!client?.isRunning()) {
      throw new Error('The language server is not running. Try "quacq: Restart Language Server".');
    }
    await client.sendRequest("workspace/executeCommand", { command: `quacq.${name}`, arguments: [{ uri, ...fields }] });
  }

  restart(): void {
    this.client = this.stop().then(() => this.launch());
  }

  async stop(): Promise<void> {
    const client = await this.client;
    await client?.dispose().catch((error: unknown) => this.log.warn(String(error)));
  }

  private async launch(): Promise<LanguageClient | undefined> {
    const command = findBinary();
    this.isMissing = command === undefined;
    this.changed.fire();
    if (command === undefined) {
      void explainMissingBinary();
      return undefined;
    }
    const client = this.clientFor(command);
    // The client shows why it could not start.
    return client.start().then(
      () => client,
      () => undefined,
    );
  }

  private clientFor(command: string): LanguageClient {
    const client = new LanguageClient(
      "quacq",
      "quacq",
      { command, args: ["lsp"] },
      {
        documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "quacq" })),
        initializationOptions: { questionView: true },
        synchronize: { configurationSection: "quacq" },
        outputChannel: this.log,
        middleware: {
          // A start from a code action or a lens opens the panel too.
          executeCommand: (name, args, next): unknown =>
            name === "quacq.start"
              ? vscode.commands.executeCommand("quacq.startLearning", vscode.Uri.parse((args[0] as State).uri))
              : next(name, args),
        },
      },
    );
    client.onNotification("quacq/state", (state: State) => {
      const uri = vscode.Uri.parse(state.uri).toString();
      this.states.set(uri, { ...state, uri });
      this.changed.fire();
    });
    client.onDidChangeState(({ newState }) => {
      if (newState !== ClientState.Stopped) return;
      this.states.clear();
      this.changed.fire();
    });
    return client;
  }
}
