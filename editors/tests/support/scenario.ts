// The same sittings, played in each editor.

import assert from "node:assert/strict";
import * as path from "node:path";
import type { Answer } from "../../vscode/src/protocol";
import { Target } from "./target";
import { until } from "./wait";
import type { Question, Wire } from "./wire";
import { quacq, scratch, Workspace, writeFile } from "./workspace";

export interface Editor {
  /** Types at the end of a line, counted from 1. */
  typeAtEndOf(line: number, text: string): Promise<void>;
  visibleText(): Promise<string>;
  save(): Promise<void>;
}

/** A way to answer. */
export interface Controls {
  start(): Promise<void>;
  answer(question: Question, answer: Answer): Promise<void>;
  undo(): Promise<void>;
}

/** The panel or the window. */
export interface View extends Controls {
  text(): Promise<string>;
  press(key: string): Promise<void>;
  blame(question: Question, variables: string[]): Promise<void>;
  typeConstraint(question: Question, text: string): Promise<void>;
  /** Picks a file from those that are offered. */
  chooseData(name: string): Promise<void>;
  addSolutions(file: string): Promise<void>;
  /** Both are about the first of the rules so far. */
  askWhy(): Promise<void>;
  retract(): Promise<void>;
}

/** How the code action for an answer begins. */
export function titleOf(question: Question, { answer, chosen }: Answer): string {
  if (question.kind !== "choice" || !chosen) return answer;
  if (chosen.length === 1) return `Yes, only ${chosen[0]}`;
  if (chosen.length === question.options.length) return "Yes, all";
  return `Yes, ${chosen.slice(0, -1).join(", ")} and ${chosen.at(-1)}`;
}

// The typing and the server's first edit both land after an emoji on their line.
const LINES = [
  "% A rota 🗓️",
  "/* 🦓🦓 */ int: rows = 2;",
  "array[1..rows, 1..3] of var 1..4: cell;",
  "language { comparisons; } % 🎉🎉",
];
const TYPED = " var 1..4: spare";
const FINAL_LINES = LINES.with(1, `${LINES[1]}${TYPED};`);

function targetOf(text: string): Target {
  return new Target(writeFile(path.join(scratch(), "target.mzn"), text));
}

function rotaTarget(): Target {
  return targetOf(`${FINAL_LINES.slice(0, 3).join("\n")}
    constraint forall(r in 1..rows)(alldifferent([cell[r, c] | c in 1..3]));
    constraint cell[1, 1] < cell[2, 1];
    constraint cell[1, 3] = cell[2, 2];
    constraint spare > cell[2, 3];`);
}

export function rota(lineEnd: "\n" | "\r\n"): Workspace {
  return new Workspace(LINES.join(lineEnd));
}

/** Answers from `first` on, until `enough` holds of the open question, which is returned, or the run ends. */
export async function answerUntil(
  wire: Wire,
  controls: Controls,
  target: Target,
  first: Question | undefined,
  enough: (question: Question) => boolean | Promise<boolean> = () => false,
  ending?: string,
): Promise<Question | undefined> {
  let question = first;
  while (question && !(await enough(question))) {
    await controls.answer(question, target.answer(question));
    question = await wire.next(question, ending);
  }
  return question;
}

/** Saves the buffer, and returns the file's text. */
export async function saveResult(workspace: Workspace, editor: Editor): Promise<string> {
  await editor.save();
  return until("the saved model", () => /^(learned|constraint :: "learned") /m.test(workspace.saved()) && workspace.saved());
}

/**
 * Answers until something is learned and undoes all of it, types a new variable in mid-run, answers to
 * the end, and checks the buffer.
 */
export async function completeRota(workspace: Workspace, editor: Editor, controls: Controls): Promise<void> {
  const { wire } = workspace;
  const target = rotaTarget();
  const lineEnd = workspace.saved().includes("\r") ? "\r\n" : "\n";
  const showsLearned = async (): Promise<boolean> => /^learned\s/m.test(await editor.visibleText());

  await controls.start();
  let asked = await answerUntil(wire, controls, target, await wire.next(), showsLearned);

  const { progress } = await wire.stateAt(asked);
  for (let answers = progress.answers; answers > 0; answers--) {
    await controls.undo();
    asked = await wire.next(asked);
    await until("one answer fewer", () => wire.state()?.progress.answers === answers - 1);
  }
  await until("the learned items to go", async () => !(await showsLearned()));

  await editor.typeAtEndOf(2, TYPED);
  await until("the run to pause", () => wire.diagnostic("paused"));
  await editor.typeAtEndOf(2, ";");
  await answerUntil(wire, controls, target, await wire.next());

  const lines = (await saveResult(workspace, editor)).split(lineEnd);
  assert.ok(!lines.some((line) => /[\r\n]/.test(line)), "every line ends alike");
  assert.deepEqual(lines.slice(0, LINES.length), FINAL_LINES);
  assert.match(lines.slice(LINES.length).join(""), /^(learned [^;]+;)+$/);
  target.assertSameSolutions(workspace.model);
}

/** Skips, names the cells at fault, has a typed constraint refused and then one accepted, and stops. */
export async function giveReasons(workspace: Workspace, view: View): Promise<void> {
  const { wire } = workspace;
  const target = rotaTarget();
  const nextWrongExample = async (previous: Question) => {
    const isWrong = (question: Question): boolean => question.kind === "example" && !!target.brokenBy(question.values);
    const question = await answerUntil(wire, view, target, await wire.next(previous), isWrong);
    assert.ok(question?.kind === "example");
    const broken = target.brokenBy(question.values);
    assert.ok(broken);
    return { question, broken };
  };

  await view.start();
  const first = await wire.next();
  assert.ok(first);
  await view.answer(first, { answer: "skip" });
  await wire.next(first);
  assert.equal(workspace.lastRecord().answer, "skip");

  const blamed = await nextWrongExample(first);
  await view.blame(blamed.question, blamed.broken.variables);
  await wire.next(blamed.question);
  assert.deepEqual((workspace.lastRecord().variables as string[]).toSorted(), blamed.broken.variables.toSorted());

  const { question, broken } = await nextWrongExample(blamed.question);
  await view.typeConstraint(question, "cel[1, 1] < 3");
  await until("the refusal", async () => /\bcel\b/.test(await view.text()));
  assert.equal(wire.diagnostic("question")?.data?.id, question.id);
  await view.typeConstraint(question, broken.text);
  await wire.next(question);
  assert.equal((workspace.lastRecord().constraints as string[]).length, 1);
  await until("what was learned", async () => (await view.text()).includes("Rules so far"));

  await view.press("x");
  await until("the run to stop", async () => (await view.text()).includes("Ready to learn"));
}

const PAIR = "var 1..4: a;\nvar 1..4: b;\n";

export function weakLanguage(): Workspace {
  return new Workspace(`${PAIR}language {\n  ?x = ?y;\n}\n`);
}

/** Meets a constraint that the language cannot say, and adds a proposed entry with one key. */
export async function extendLanguage(workspace: Workspace, editor: Editor, view: View): Promise<void> {
  const { wire } = workspace;
  await view.start();
  await answerUntil(
    wire,
    view,
    targetOf(`${PAIR}constraint a + 2 <= b;`),
    await wire.next(),
    undefined,
    "weak-language",
  );
  const entry = await until("a proposal", () => wire.state()?.proposals[0]);
  await until("the proposal to show", async () => (await view.text()).replace(/\s+/g, " ").includes(entry));
  await view.press("1");
  await until("the entry in the buffer", async () => (await editor.visibleText()).includes(entry));
}

const SHOP = `% Who works in the shop on which day.
enum Staff;
int: days;
array[1..days] of int: need;
array[Staff, 1..days] of bool: away;

array[Staff, 1..days] of var bool: works;
`;

function shopData(need: string): string {
  return `Staff = {ana, bo, cy};
days = 5;
need = ${need};
away = [| false, false, true, false, false | true, false, false, false, false | false, false, false, false, false |];
`;
}

/** Plain MiniZinc, with two data files to choose from. */
export function shop(): Workspace {
  const workspace = new Workspace(SHOP, "shop.mzn");
  writeFile(path.join(workspace.folder, "april.dzn"), shopData("[1, 1, 1, 1, 1]"));
  writeFile(path.join(workspace.folder, "may.dzn"), shopData("[1, 2, 1, 2, 2]"));
  return workspace;
}

/** Chooses the data, adds a past solution, answers every kind of question, and looks at the result and its rules. */
export async function completeShop(workspace: Workspace, editor: Editor, view: View): Promise<void> {
  const { wire, folder } = workspace;
  const finished = `${SHOP}
    constraint forall(d in 1..days)(sum(p in Staff)(works[p, d]) = need[d]);
    constraint forall(p in Staff)(sum(d in 1..days)(works[p, d]) <= 3);
    constraint forall(p in Staff, d in 1..days where away[p, d])(not works[p, d]);`;
  const [file, flags] = [writeFile(path.join(scratch(), "target.mzn"), finished), ["--data", `${folder}/may.dzn`]];
  const target = new Target(file, flags);
  const shows = (text: string) => until(`"${text}" in the view`, async () => (await view.text()).includes(text));

  await view.start();
  await view.chooseData("may.dzn");
  const first = await wire.next();
  await view.addSolutions(writeFile(path.join(folder, "past.jsonl"), quacq("solve", "--json", file, ...flags)));
  await until("the past solution", () => wire.state()?.progress.answers === 1);

  const kinds = new Set<string>();
  await answerUntil(wire, view, target, await wire.next(first), ({ kind }) => !kinds.add(kind));
  assert.deepEqual([...kinds].sort(), ["bound", "choice", "example", "rule"]);
  await shows("Finished");
  assert.ok((await saveResult(workspace, editor)).includes(SHOP.trim().split("\n").slice(1).join("\n")));
  target.assertSameSolutions(workspace.model);

  await view.press("m");
  const solution = await until("a solution", () => wire.diagnostic("question")?.data);
  assert.ok(solution.kind === "example" && Object.keys(solution.values).length === 15);
  assert.deepEqual(target.answer(solution), { answer: "yes" });
  await answerUntil(wire, view, target, solution);

  const [rule] = await until("the end", () => wire.state()?.phase === "converged" && wire.state()?.rules);
  assert.ok(rule?.words);
  await view.askWhy();
  await shows("Yes to");
  await view.retract();
  await until("the rule to go", () => wire.state()?.rules.every(({ text }) => text !== rule.text));
}
