import type { Action, FromPanel, State, ToPanel } from "../src/protocol";
import { button, codeList, element, fill, type Child } from "./dom";
import { cells, markWhole, moveFocus } from "./marks";
import { fitPictures } from "./picture";
import { QuestionView } from "./question";
import { RuleList } from "./rules";

const host = acquireVsCodeApi();
let uri = "";

const undo = button("Undo", "u", () => act({ name: "undo" }), "minor");
const stop = button("Stop", "x", () => act({ name: "stop" }), "minor");
const question = new QuestionView((id, answer) => act({ name: "answer", id, ...answer }), [undo, stop]);
const header = element("header");
const notices = element("div");
const error = element("p", { className: "notice error", role: "alert", hidden: true });
const outcome = element("section", { className: "outcome", role: "status" });
const rules = new RuleList(act);
const tools = element("footer");

function post(message: FromPanel): void {
  host.postMessage(message);
}

function act(action: Action): void {
  error.hidden = true;
  post({ type: "action", uri, action });
}

function drawHeader(file: string, { phase, progress, message, summary, data }: State): Child[] {
  const { open, candidates } = progress;
  const names = data.files.map((path) => path.replace(/.*[/\\]/, "")).join(", ");
  const label = names ? `with ${names}` : "Choose data";
  const dataButton = (data.isNeeded || names !== "") && button(label, "d", () => act({ name: "useData" }), "minor");
  const figures = phase === "asking" ? `${message} · ${summary}` : summary;
  const started = phase !== "idle";
  return [
    element("span", {}, element("strong", {}, file), dataButton),
    started && element("span", { className: "quiet" }, figures),
    started &&
      open < candidates &&
      element("progress", { max: candidates, value: candidates - open, ariaLabel: "Possibilities settled" }),
  ];
}

function drawNotices({ warnings, conflict }: State): Child[] {
  return [
    ...warnings.map((warning) => element("p", { className: "notice" }, warning)),
    conflict.length > 0 && element("div", { className: "notice" }, "These cannot all be right:", codeList(conflict)),
  ];
}

function drawOutcome({ phase, title, message, remarks, proposals, canUndo }: State): Child[] {
  const waiting = phase === "thinking" || phase === "paused";
  const startable = phase === "idle" || phase === "undecided" || phase === "failed";
  return [
    element("h1", {}, title),
    phase !== "thinking" && element("p", { className: "message" }, message),
    ...remarks.map((remark) => element("p", { className: "quiet" }, remark)),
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
  fill(outcome, ...(state.phase === "asking" ? [] : drawOutcome(state)));
  rules.show(state);
  undo.disabled = !state.canUndo;
  question.root.hidden = !state.question;
  if (state.question) question.show(state.question);
  fitPictures();
}

function press(event: KeyboardEvent): void {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.target instanceof HTMLInputElement && event.target.type === "text") {
    if (event.key === "Escape") event.target.blur();
    return;
  }
  const key = event.key.toLowerCase();
  const keyed = [...document.querySelectorAll<HTMLElement>("[aria-keyshortcuts]")];
  const pressed = keyed.find((candidate) => candidate.ariaKeyShortcuts === key && candidate.checkVisibility());
  const hasCells = cells()[0]?.checkVisibility() ?? false;
  if (hasCells && event.shiftKey && (key === "r" || key === "c")) {
    markWhole(key === "r" ? "row" : "col");
  } else if (hasCells && key.startsWith("arrow")) {
    moveFocus(event.key);
  } else if (pressed) {
    // A key that is held down would answer questions that nobody has read.
    if (!event.repeat) pressed.click();
  } else if (event.repeat || (key === "enter" && event.target instanceof HTMLButtonElement) || !question.press(key)) {
    return;
  }
  event.preventDefault();
}

question.root.hidden = true;
tools.append(
  button("Show me a solution", "m", () => act({ name: "showSolution" }), "minor"),
  button("Add past solutions", "p", () => act({ name: "addSolutions" }), "minor"),
);
document.body.append(header, notices, error, question.root, outcome, rules.root, tools);
document.addEventListener("keydown", press);
window.addEventListener("resize", fitPictures);
window.addEventListener("message", ({ data }: MessageEvent<ToPanel>) => {
  if (data.type === "state") {
    show(data.file, data.state);
  } else if (data.type === "reasons") {
    rules.explain(data.item, data.answers);
  } else {
    fill(error, data.message);
    error.hidden = false;
  }
});
post({ type: "ready" });
