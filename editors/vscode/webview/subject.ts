// Draws what a question is about: an example's grids, or a rule.

import type { Cell, Grid, Question, Rule } from "../src/protocol";
import { codeList, element, type Child } from "./dom";

function drawCell({ variable, value }: Cell): HTMLElement {
  if (value === null) return element("td", { className: "empty", title: variable }, "·");
  const label = `${variable} = ${value}`;
  const toggle = element(
    "button",
    {
      type: "button",
      className: "cell",
      name: variable,
      title: label,
      ariaLabel: label,
      ariaPressed: "false",
      tabIndex: -1,
    },
    value,
  );
  toggle.onclick = () => (toggle.ariaPressed = String(toggle.ariaPressed !== "true"));
  return element("td", {}, toggle);
}

function drawGrid({ title, columns, rows, trimmed }: Grid): HTMLElement {
  const labelled = rows.some((row) => row.label !== "");
  const heads = columns.map((column) => element("th", { scope: "col" }, column));
  const table = element(
    "table",
    {},
    title !== "" && element("caption", {}, title, trimmed && element("small", {}, " (in part)")),
    element("tr", {}, labelled && element("td"), ...heads),
    ...rows.map((row) =>
      element("tr", {}, labelled && element("th", { scope: "row" }, row.label), ...row.cells.map(drawCell)),
    ),
  );
  const texts = [...columns, ...rows.flatMap((row) => row.cells.map((cell) => cell.value ?? ""))];
  table.style.setProperty("--longest", `${Math.max(...texts.map((text) => text.length))}ch`);
  return element("div", { className: "grid" }, table);
}

function drawSingles(singles: Cell[]): HTMLElement {
  const rows = singles.map((cell) => element("tr", {}, element("th", { scope: "row" }, cell.variable), drawCell(cell)));
  return element("div", { className: "grid" }, element("table", {}, ...rows));
}

function drawRule({ words, text, instances, more }: Rule): HTMLElement {
  return element(
    "div",
    { className: "rule" },
    element("p", { className: "words" }, words),
    element("pre", {}, element("code", {}, text)),
    element("h2", {}, "For instance"),
    codeList(instances),
    more > 0 && element("p", { className: "quiet" }, `and ${more.toLocaleString()} more`),
  );
}

export function drawSubject({ singles, grids, rule }: Question["layout"]): Child[] {
  return rule ? [drawRule(rule)] : [singles.length > 0 && drawSingles(singles), ...grids.map(drawGrid)];
}

export function cells(): HTMLButtonElement[] {
  return [...document.querySelectorAll<HTMLButtonElement>(".cell")];
}

export function markedVariables(): string[] {
  return cells().flatMap((cell) => (cell.ariaPressed === "true" ? [cell.name] : []));
}

/** Left and right go through the values in reading order; up and down go to the nearest in another row. */
export function moveFocus(key: string): void {
  const all = cells();
  const from = all.find((cell) => cell === document.activeElement);
  const step = key === "ArrowLeft" || key === "ArrowUp" ? -1 : 1;
  if (!from) {
    all[0]?.focus();
  } else if (key === "ArrowLeft" || key === "ArrowRight") {
    all[all.indexOf(from) + step]?.focus();
  } else {
    const origin = from.getBoundingClientRect();
    const others = all.map((cell) => {
      const { x, y } = cell.getBoundingClientRect();
      return { cell, ahead: (y - origin.y) * step, aside: Math.abs(x - origin.x) };
    });
    const [nearest] = others.filter(({ ahead }) => ahead > 0).sort((a, b) => a.ahead - b.ahead || a.aside - b.aside);
    nearest?.cell.focus();
  }
}
