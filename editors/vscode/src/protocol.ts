// The server's side of this is docs/protocol.md.

export type Phase =
  "idle" | "thinking" | "asking" | "converged" | "paused" | "undecided" | "weak-language" | "conflict" | "failed";

export interface Cell {
  variable: string;
  value: string | null;
}

export interface Grid {
  title: string;
  columns: string[];
  rows: { label: string; cells: Cell[] }[];
  trimmed: boolean;
}

export interface Rule {
  words: string;
  text: string;
  instances: string[];
  more: number;
}

export interface Question {
  id: number;
  kind: "example" | "rule";
  layout: { heading: string; sentence: string; hint: string; singles: Cell[]; grids: Grid[]; rule: Rule | null };
}

export interface State {
  uri: string;
  phase: Phase;
  message: string;
  question: Question | null;
  conflict: string[];
  progress: { answers: number; open: number; candidates: number; learned: number };
  learned: string[];
  proposals: string[];
  warnings: string[];
  canUndo: boolean;
}

export interface Answer {
  answer: "yes" | "no" | "skip";
  variables?: string[];
  constraints?: string[];
  all?: boolean;
}

/** A command of the server, without its prefix and its `uri`. */
export type Action =
  { name: "start" | "stop" | "undo" } | ({ name: "answer"; id: number } & Answer) | { name: "addEntry"; entry: string };

export type ToPanel = { type: "state"; file: string; state: State } | { type: "error"; message: string };

export type FromPanel = { type: "ready" } | { type: "action"; uri: string; action: Action };
