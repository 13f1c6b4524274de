import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import * as path from "node:path";
import type { Answer } from "../../vscode/src/protocol";
import type { Question, Rule, Values } from "./wire";
import { QUACQ, quacq, scratch, writeFile } from "./workspace";

export interface Constraint {
  text: string;
  variables: string[];
}

/** The user: knows a finished model, and judges each question by its constraints on the question's own variables. */
export class Target {
  private readonly declarations: string;
  private readonly constraints: Constraint[];
  private readonly names: Set<string | undefined>;
  private readonly probe = path.join(scratch(), "probe.mzn");

  /** `flags` give it its data. */
  constructor(
    private readonly file: string,
    private readonly flags: string[] = [],
  ) {
    const flat = quacq("export", "--to", "flat", file, ...flags);
    this.declarations = flat.replace(/^(constraint|solve) .*$/gm, "");
    this.names = new Set([...flat.matchAll(/\bvar [^;]*: (\w+);/g)].map((declaration) => declaration[1]));
    const texts = [...flat.matchAll(/^constraint (.*);$/gm)].map((item) => item[1] ?? "");
    this.constraints = texts.map((text) => ({ text, variables: this.variablesIn(text) }));
  }

  brokenBy(values: Values): Constraint | undefined {
    return this.within(Object.keys(values)).find(({ text }) => !this.canHold([text, ...equations(values)]));
  }

  answer(question: Question): Answer {
    switch (question.kind) {
      case "example": {
        const shown = this.within(Object.keys(question.values)).map(({ text }) => text);
        return { answer: this.canHold([...shown, ...equations(question.values)]) ? "yes" : "no" };
      }
      case "rule":
        return { answer: this.holds(question) ? "yes" : "no" };
      case "bound": {
        const { strictest, loosest } = question;
        const step = Math.sign(loosest - strictest);
        const numbers = Array.from({ length: Math.abs(loosest - strictest) + 1 }, (_, at) => strictest + at * step);
        const value = this.holds(question, loosest) ? numbers.find((number) => this.holds(question, number)) : undefined;
        return value === undefined ? { answer: "no" } : { answer: "yes", value };
      }
      case "choice": {
        const chosen = question.options.flatMap((option, at) => (this.holds(option) ? [at + 1] : []));
        return chosen.length > 0 ? { answer: "yes", chosen } : { answer: "no" };
      }
    }
  }

  assertSameSolutions(model: string): void {
    const solutions = (file: string): string[] =>
      quacq("solve", "--all", "--json", file, ...this.flags)
        .split("\n")
        .sort();
    assert.deepEqual(solutions(model), solutions(this.file));
  }

  private holds({ instances }: Rule, number = 0): boolean {
    return instances.every((instance) => {
      const known = this.within(this.variablesIn(instance)).map(({ text }) => text);
      return !this.canHold([...known, `not (${instance.replace("?", `(${number})`)})`]);
    });
  }

  private variablesIn(text: string): string[] {
    const mentions = [...text.matchAll(/(\w+)(\[[^\]]*\])?/g)].filter((mention) => this.names.has(mention[1]));
    return [...new Set(mentions.map(([mention]) => mention.replaceAll(" ", "")))];
  }

  private within(variables: string[]): Constraint[] {
    return this.constraints.filter((constraint) => constraint.variables.every((name) => variables.includes(name)));
  }

  private canHold(constraints: string[]): boolean {
    writeFile(this.probe, this.declarations + constraints.map((text) => `constraint ${text};\n`).join(""));
    const { status, stderr } = spawnSync(QUACQ, ["solve", this.probe], { encoding: "utf8" });
    assert.ok(status === 0 || /no solution/.test(stderr), stderr);
    return status === 0;
  }
}

function equations(values: Values): string[] {
  return Object.entries(values).map(([name, value]) => `${name} = ${value}`);
}
