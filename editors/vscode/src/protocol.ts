// The server's side of this is docs/protocol.md.

export type Phase =
  "idle" | "thinking" | "asking" | "converged" | "paused" | "undecided" | "weak-language" | "conflict" | "failed";

export type Span = [start: number, end: number];

export interface Piece {
  text: string;
  variables: string[];
  note: string;
  colour: number | null;
  span: Span | null;
}

export interface Heading {
  text: string;
  name: string;
  variables: string[];
  aside: boolean;
  scale: Span | null;
}

export interface Picture {
  form: "singles" | "grid" | "groups" | "timetable" | "timeline" | "data";
  title: string;
  columns: Heading[];
  rows: { heading: Heading; cells: Piece[][] }[];
  notes: string[];
}

export interface Rule {
  words: string;
  text: string;
  breach: Picture[];
  instances: string[];
  more: number;
}

export interface Layout {
  heading: string;
  sentence: string;
  hint: string;
  pictures: Picture[];
  facts: string[];
  rule: Rule | null;
  options: Rule[];
}

export type Question = { id: number; purpose: string; layout: Layout } & (
  | { kind: "example"; vocabulary: string[] }
  | { kind: "bound"; strictest: number; loosest: number }
  | { kind: "rule" | "choice" }
);

export interface State {
  uri: string;
  phase: Phase;
  title: string;
  message: string;
  question: Question | null;
  conflict: string[];
  progress: { answers: number; open: number; candidates: number; learned: number };
  summary: string;
  learned: string[];
  rules: { text: string; words: string }[];
  remarks: string[];
  proposals: string[];
  warnings: string[];
  data: { files: string[]; choices: string[]; isNeeded: boolean };
  canUndo: boolean;
}

export interface Answer {
  answer: "yes" | "no" | "skip";
  variables?: string[];
  constraints?: string[];
  all?: boolean;
  value?: number;
  chosen?: number[];
}

/** A command of the server, without its prefix and its `uri`. Without `files`, the user is asked for them. */
export type Action =
  | { name: "start" | "stop" | "undo" | "showSolution" }
  | ({ name: "answer"; id: number } & Answer)
  | { name: "addEntry"; entry: string }
  | { name: "retract" | "explain"; item: string; quiet?: boolean }
  | { name: "useData" | "addSolutions"; files?: string[] };

export type ToPanel =
  | { type: "state"; file: string; state: State }
  | { type: "error"; message: string }
  | { type: "reasons"; item: string; answers: string[] };

export type FromPanel = { type: "ready" } | { type: "action"; uri: string; action: Action };
