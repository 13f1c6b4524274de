import assert from "node:assert/strict";
import { runInNewContext } from "node:vm";
import type { Question, Values } from "./wire";
import { quacq } from "./workspace";

const VARIABLE = /\b(?!abs\b)[a-z]\w*(?:\[[^\]]*\])?/g;

/** A flat constraint made of comparisons, sums and `abs`, which JavaScript reads almost as it is. */
export class Constraint {
  readonly variables: string[];
  readonly holds: (values: Values) => boolean;

  constructor(readonly text: string) {
    const compact = text.replaceAll(" ", "");
    this.variables = [...new Set(compact.match(VARIABLE))];
    const body = compact.replace(VARIABLE, 'values["$&"]').replace(/(?<![<>!])=/g, "==");
    this.holds = runInNewContext(`(values) => ${body}`, { abs: Math.abs }) as typeof this.holds;
  }
}

/** The user: knows a finished model, whose variables all take values in `domain`. */
export class Target {
  private readonly constraints: Constraint[];

  constructor(
    private readonly file: string,
    private readonly domain: Values[string][],
  ) {
    const items = quacq("export", "--to", "flat", file).matchAll(/^constraint (.*);$/gm);
    this.constraints = [...items].map((item) => new Constraint(item[1] ?? ""));
  }

  brokenBy(values: Values): Constraint | undefined {
    return this.constraints.find(({ variables, holds }) => variables.every((name) => name in values) && !holds(values));
  }

  answer(question: Question): "yes" | "no" {
    const fine =
      question.kind === "example"
        ? !this.brokenBy(question.values)
        : question.instances.every((text) => this.implies(new Constraint(text)));
    return fine ? "yes" : "no";
  }

  assertSameSolutions(model: string): void {
    const solutions = (file: string): string[] => quacq("solve", "--all", "--json", file).split("\n").sort();
    assert.deepEqual(solutions(model), solutions(this.file));
  }

  private implies(instance: Constraint): boolean {
    const assignments = instance.variables.reduce<Values[]>(
      (partial, name) => partial.flatMap((values) => this.domain.map((value) => ({ ...values, [name]: value }))),
      [{}],
    );
    return assignments.every((values) => instance.holds(values) || this.brokenBy(values));
  }
}
