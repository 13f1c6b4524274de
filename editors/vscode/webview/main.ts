import type { Action, FromPanel, Phase, State, ToPanel } from "../src/protocol";
import { button, codeList, count, element, fill, type Child } from "./dom";
import { QuestionView } from "./question";
import { moveFocus } from "./subject";

const TITLES: Record<Exclude<Phase, "asking">, string> = {
  idle: "Ready to learn",
  thinking: "Thinking…",
  converged: "Finished",
  paused: "Paused",
  undecided: "Some constraints are undecided",
  "weak-language": "The language is too weak",
  conflict: "The answers conflict",
  failed: "Learning cannot go on",
};

const host = acquireVsCodeApi();
let uri = "";

const undo = button("Undo", "u", () => act({ name: "undo" }), "minor");
const stop = button("Stop", "x", () => act({ name: "stop" }), "minor");
const question = new QuestionView((id, answer) => act({ name: "answer", id, ...answer }), [undo, stop]);
const header = element("header");
const notices = element("div");
const error = element("p", { className: "notice error", role: "alert", hidden: true });
const outcome = element("section", { className: "outcome", role: "status" });
const learned = element("section", { className: "learned" });

function post(message: FromPanel): void {
  host.postMessage(message);
}

function act(action: Action): void {
  error.hidden = true;
  post({ type: "action", uri, action });
}

function drawHeader(file: string, { phase, progress }: State): Child[] {
  const { answers, open, candidates, learned } = progress;
  const figures = [
    count(answers, "answer"),
    `${learned.toLocaleString()} learned`,
    `${open.toLocaleString()} of ${count(candidates, "candidate")} open`,
  ];
  const started = phase !== "idle" && candidates > 0;
  return [
    element("strong", {}, file),
    started && element("span", { className: "quiet" }, figures.join(" · ")),
    started && element("progress", { max: candidates, value: candidates - open, ariaLabel: "Candidates decided" }),
  ];
}

function drawNotices({ warnings, conflict }: State): Child[] {
  return [
    ...warnings.map((warning) => element("p", { className: "notice" }, warning)),
    conflict.length > 0 && element("div", { className: "notice" }, "These cannot all be right:", codeList(conflict)),
  ];
}

function drawOutcome(phase: keyof typeof TITLES, { message, proposals, canUndo }: State): Child[] {
  const waiting = phase === "thinking" || phase === "paused";
  const startable = phase === "idle" || phase === "undecided" || phase === "failed";
  return [
    element("h1", {}, TITLES[phase]),
    phase !== "thinking" && element("p", { className: "message" }, message),
    ...proposals.map((entry, index) =>
      element(
        "div",
        { className: "proposal" },
        button("Add", String(index + 1), () => act({ name: "addEntry", entry }), "primary"),
        element("code", {}, entry),
      ),
    ),
    element(
      "div",
      { className: "controls" },
      startable &&
        button(phase === "idle" ? "Start learning" : "Try again", "r", () => act({ name: "start" }), "primary"),
      canUndo && button("Undo the last answer", "u", () => act({ name: "undo" })),
      waiting && button("Stop", "x", () => act({ name: "stop" })),
    ),
  ];
}

function show(file: string, state: State): void {
  // The moment between two questions would only flicker.
  const between = state.phase === "thinking" && state.uri === uri && !question.root.hidden;
  if (state.uri !== uri || (state.question && String(state.question.id) !== question.root.dataset.id))
    error.hidden = true;
  uri = state.uri;
  document.body.dataset.phase = state.phase;
  if (between) return;

  fill(header, ...drawHeader(file, state));
  fill(notices, ...drawNotices(state));
  fill(outcome, ...(state.phase === "asking" ? [] : drawOutcome(state.phase, state)));
  fill(learned, ...(state.learned.length > 0 ? [element("h2", {}, "Just learned"), codeList(state.learned)] : []));
  undo.disabled = !state.canUndo;
  question.root.hidden = !state.question;
  if (state.question) question.show(state.question);
}

function press(event: KeyboardEvent): void {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.target instanceof HTMLInputElement && event.target.type === "text") {
    if (event.key === "Escape") event.target.blur();
    return;
  }
  const key = event.key.toLowerCase();
  const shown = [...document.querySelectorAll("button")].filter((candidate) => candidate.checkVisibility());
  const pressed = shown.find((candidate) => candidate.ariaKeyShortcuts === key);
  if (pressed) {
    // A key that is held down would answer questions that nobody has read.
    if (!event.repeat) pressed.click();
  } else if (key === "c") {
    question.focusConstraint();
  } else if (key.startsWith("arrow") && shown.some((candidate) => candidate.matches(".cell"))) {
    moveFocus(event.key);
  } else {
    return;
  }
  event.preventDefault();
}

question.root.hidden = true;
document.body.append(header, notices, error, question.root, outcome, learned);
document.addEventListener("keydown", press);
window.addEventListener("message", ({ data }: MessageEvent<ToPanel>) => {
  if (data.type === "state") {
    show(data.file, data.state);
  } else {
    fill(error, data.message);
    error.hidden = false;
  }
});
post({ type: "ready" });
