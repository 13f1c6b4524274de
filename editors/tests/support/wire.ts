import * as fs from "node:fs";
import type { State } from "../../vscode/src/protocol";
import { until } from "./wait";

export type Values = Record<string, number | string | boolean>;

export interface Rule {
  text: string;
  instances: string[];
}

export type Question = { id: number } & (
  | { kind: "example"; values: Values }
  | ({ kind: "rule" } & Rule)
  | ({ kind: "bound"; strictest: number; loosest: number } & Rule)
  | { kind: "choice"; options: Rule[] }
);

/** The code of the rules that a question is about. */
export function rulesOf(question: Exclude<Question, { kind: "example" }>): string[] {
  return question.kind === "choice" ? question.options.map(({ text }) => text) : [question.text];
}

/** `name=text` for each value of an example that is drawn as a grid, sorted. */
export function asDrawn(values: Values): string[] {
  const text = (value: Values[string]) => (typeof value === "boolean" ? (value ? "✓" : "✗") : value);
  return Object.entries(values)
    .map(([name, value]) => `${name}=${text(value)}`)
    .sort();
}

interface Diagnostic {
  code?: string;
  message: string;
  data?: Question;
}

/**
 * What the server has told the editor. Tests read questions here, because an editor shows a large
 * one only in part. They answer through the editor alone.
 */
export class Wire {
  private offset = 0;
  private readonly last = new Map<string, unknown>();

  constructor(private readonly file: string) {}

  diagnostic(code: string): Diagnostic | undefined {
    const published = this.latest("textDocument/publishDiagnostics") as { diagnostics: Diagnostic[] } | undefined;
    return published?.diagnostics.find((diagnostic) => diagnostic.code === code);
  }

  /** Only a plug-in is sent this. */
  state(): State | undefined {
    return this.latest("quacq/state") as State | undefined;
  }

  stateAt(question: Question | undefined): Promise<State> {
    return until("the question's state", () => {
      const state = this.state();
      return state?.question?.id === question?.id && state;
    });
  }

  /** Whether a server has seen the model. */
  isLive(): boolean {
    return this.latest("textDocument/publishDiagnostics") !== undefined;
  }

  /** Waits for a question other than `previous`, or for the diagnostic `ending`. */
  async next(previous?: Question, ending = "converged"): Promise<Question | undefined> {
    const { data } = await until(`a question or "${ending}"`, () => {
      const other = ["failed", "conflict", "undecided", "weak-language"].filter((code) => code !== ending);
      const trouble = other.map((code) => this.diagnostic(code)).find(Boolean);
      if (trouble) throw new Error(`the run ended with ${trouble.code}: ${trouble.message}`);
      const asked = this.diagnostic("question");
      return this.diagnostic(ending) ?? (asked?.data?.id !== previous?.id && asked);
    });
    return data?.kind ? data : undefined;
  }

  private latest(method: string): unknown {
    if (fs.existsSync(this.file) && fs.statSync(this.file).size > this.offset) this.readMessages();
    return this.last.get(method);
  }

  private readMessages(): void {
    const bytes = fs.readFileSync(this.file);
    for (;;) {
      const header = /^Content-Length: (\d+)\r\n\r\n/.exec(bytes.toString("latin1", this.offset, this.offset + 64));
      if (!header) return;
      const start = this.offset + header[0].length;
      const end = start + Number(header[1]);
      if (end > bytes.length) return;
      const { method, params } = JSON.parse(bytes.toString("utf8", start, end)) as { method?: string; params: unknown };
      if (method) this.last.set(method, params);
      this.offset = end;
    }
  }
}
