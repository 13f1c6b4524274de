// Draws what a question is about: an example, a rule, or several rules to choose among.

import type { Question, Rule } from "../src/protocol";
import { codeList, element, type Child } from "./dom";
import { drawPicture } from "./picture";

function drawBreach(label: string, { breach }: Rule): Child {
  const pictures = breach.map((picture) => drawPicture(picture, false));
  const caption = element("span", { className: "quiet" }, label);
  return breach.length > 0 && element("div", { className: "breach" }, caption, ...pictures);
}

function drawCode({ text }: Rule): HTMLElement {
  return element("pre", {}, element("code", {}, text));
}

function drawRule(rule: Rule, isBound: boolean): HTMLElement {
  const instances = [
    element("p", { className: "quiet" }, "For instance:"),
    codeList(rule.instances),
    rule.more > 0 && element("p", { className: "quiet" }, `and ${rule.more.toLocaleString()} more`),
  ];
  return element(
    "div",
    { className: "rule" },
    !isBound && element("p", { className: "words" }, rule.words),
    drawBreach("It would rule out this:", rule),
    drawCode(rule),
    ...(isBound || rule.breach.length > 0 ? [] : instances),
  );
}

function drawOption(rule: Rule, index: number): HTMLElement {
  const key = String(index + 1);
  return element(
    "label",
    { className: "option" },
    element("input", { type: "checkbox", value: key, ariaKeyShortcuts: key }),
    element("kbd", { ariaHidden: "true" }, key),
    element(
      "div",
      {},
      rule.words !== "" && element("p", { className: "words" }, rule.words),
      drawBreach("Not:", rule),
      drawCode(rule),
    ),
  );
}

export function drawSubject({ kind, layout }: Question): Child[] {
  if (layout.rule) return [drawRule(layout.rule, kind === "bound")];
  const facts = layout.facts.map((fact) => element("li", {}, fact));
  return [
    ...layout.options.map(drawOption),
    ...layout.pictures.map((picture) => drawPicture(picture, true)),
    facts.length > 0 && element("ul", { className: "facts" }, ...facts),
  ];
}
