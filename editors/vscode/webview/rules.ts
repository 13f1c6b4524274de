// The rules so far, each with the answers behind it on request.

import type { Action, State } from "../src/protocol";
import { element, fill, type Child } from "./dom";

export class RuleList {
  readonly root = element("section", { className: "learned" });
  private state: Pick<State, "rules" | "learned"> = { rules: [], learned: [] };
  private readonly reasons = new Map<string, string[]>();

  constructor(private readonly act: (action: Action) => void) {}

  show({ rules, learned }: State): void {
    if (JSON.stringify({ rules, learned }) === JSON.stringify(this.state)) return;
    this.state = { rules, learned };
    this.reasons.clear();
    this.draw();
  }

  explain(item: string, answers: string[]): void {
    this.reasons.set(item, answers.length > 0 ? answers : ["No recorded answer forces this rule."]);
    this.draw();
  }

  private draw(): void {
    const items = this.state.rules.map((rule) => element("li", {}, ...this.drawRule(rule)));
    fill(this.root, ...(items.length > 0 ? [element("h2", {}, "Rules so far"), element("ol", {}, ...items)] : []));
  }

  private drawRule({ text: item, words }: State["rules"][number]): Child[] {
    const link = (label: string, action: Action): HTMLElement =>
      element("button", { type: "button", className: "link", onclick: () => this.act(action) }, label);
    const answers = this.reasons.get(item)?.map((answer) => element("li", {}, answer));
    return [
      element("span", { title: item }, words || element("code", {}, item)),
      this.state.learned.includes(item) && element("mark", {}, "new"),
      link("Why?", { name: "explain", item, quiet: true }),
      link("Retract", { name: "retract", item }),
      answers !== undefined && element("ul", { className: "quiet" }, ...answers),
    ];
  }
}
