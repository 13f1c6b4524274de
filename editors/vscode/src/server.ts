import * as vscode from "vscode";
import { DocumentFormattingRequest, LanguageClient, State as ClientState } from "vscode-languageclient/node";
import { explainMissingBinary, findBinary } from "./binary";
import type { Action, State } from "./protocol";

const OWN_FILES = ["file", "untitled"].map((scheme) => ({ scheme, language: "quacq" }));
/** Whatever language they have been given, which is another extension's business. */
const MINIZINC_FILES = { scheme: "file", pattern: "**/*.mzn" };

export function isModel(document: vscode.TextDocument): boolean {
  return vscode.languages.match([...OWN_FILES, MINIZINC_FILES], document) > 0;
}

/** With a second formatter for MiniZinc files, VS Code would ask which to use. */
function formatOnlyOwnFiles(client: LanguageClient): void {
  const feature = client.getFeature(DocumentFormattingRequest.method);
  feature.clear();
  feature.register({ id: "formatting", registerOptions: { documentSelector: OWN_FILES } });
}

function idle(uri: string): State {
  return {
    uri,
    phase: "idle",
    title: "Reading the model…",
    message: "",
    question: null,
    conflict: [],
    progress: { answers: 0, open: 0, candidates: 0, learned: 0 },
    summary: "",
    learned: [],
    rules: [],
    remarks: [],
    data: { files: [], choices: [], isNeeded: false },
    proposals: [],
    warnings: [],
    canUndo: false,
  };
}

/** The language server, and the last state that it sent for each document. */
export class Server {
  private readonly log = vscode.window.createOutputChannel("quacq", { log: true });
  private readonly changed = new vscode.EventEmitter<State | void>();
  private readonly stopped = new vscode.EventEmitter<void>();
  private readonly states = new Map<string, State>();
  private client: Promise<LanguageClient | undefined> = Promise.resolve(undefined);

  readonly onDidChange = this.changed.event;
  readonly onDidStop = this.stopped.event;
  isMissing = false;

  constructor(private readonly extensionPath: string) {}

  stateOf(uri: string): State {
    return this.states.get(uri) ?? idle(uri);
  }

  forget(uri: string): void {
    if (this.states.delete(uri)) this.changed.fire();
  }

  /** Fails with a message that is meant for the user. */
  async run(uri: string, { name, ...fields }: Action): Promise<unknown> {
    const command = { command: `quacq.${name}`, arguments: [{ uri, ...fields }] };
    return (await this.running()).sendRequest("workspace/executeCommand", command);
  }

  /** As `stateOf`, and never behind the server. */
  async fetchState(uri: string): Promise<State> {
    const state = await (await this.running()).sendRequest<State | null>("quacq/state", { uri });
    if (state && !this.states.has(uri)) this.states.set(uri, { ...state, uri });
    return state ?? idle(uri);
  }

  private async running(): Promise<LanguageClient> {
    const client = await this.client;
    if (client?.isRunning()) return client;
    throw new Error('The language server is not running. Try "quacq: Restart Language Server".');
  }

  restart(): void {
    this.client = this.stop().then(() => this.launch());
  }

  async stop(): Promise<void> {
    const client = await this.client;
    await client?.dispose().catch((error: unknown) => this.log.warn(String(error)));
  }

  private async launch(): Promise<LanguageClient | undefined> {
    const command = findBinary(this.extensionPath);
    this.isMissing = command === undefined;
    this.changed.fire();
    if (command === undefined) {
      void explainMissingBinary();
      return undefined;
    }
    const client = this.clientFor(command);
    // The client shows why it could not start.
    return client.start().then(
      () => {
        formatOnlyOwnFiles(client);
        return client;
      },
      () => undefined,
    );
  }

  private clientFor(command: string): LanguageClient {
    const client = new LanguageClient(
      "quacq",
      "quacq",
      { command, args: ["lsp"] },
      {
        documentSelector: [...OWN_FILES, MINIZINC_FILES],
        initializationOptions: { questionView: true },
        synchronize: { configurationSection: "quacq" },
        outputChannel: this.log,
        middleware: {
          // From a code action or a lens, a start opens the panel too, and a choice of data is remembered.
          executeCommand: (name, args, next): unknown => {
            const own = { "quacq.start": "quacq.startLearning", "quacq.useData": "quacq.chooseData" }[name];
            const { uri, files } = args[0] as { uri: string; files?: string[] };
            return own ? vscode.commands.executeCommand(own, vscode.Uri.parse(uri), files) : next(name, args);
          },
        },
      },
    );
    client.onNotification("quacq/state", (state: State) => {
      const uri = vscode.Uri.parse(state.uri).toString();
      this.states.set(uri, { ...state, uri });
      this.changed.fire(this.stateOf(uri));
    });
    client.onDidChangeState(({ newState }) => {
      if (newState !== ClientState.Stopped) return;
      this.states.clear();
      this.stopped.fire();
      this.changed.fire();
    });
    return client;
  }
}
