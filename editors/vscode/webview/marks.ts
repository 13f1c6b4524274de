// Which values are marked at fault, and moving among them.

import { element } from "./dom";

const variablesOf = new WeakMap<Element, string[]>();
const marked = new Set<string>();

function all(selector: string): HTMLButtonElement[] {
  return [...document.querySelectorAll<HTMLButtonElement>(selector)];
}

export function cells(): HTMLButtonElement[] {
  return all("button.cell");
}

function isMarked(button: Element): boolean {
  return (variablesOf.get(button) ?? []).every((variable) => marked.has(variable));
}

/** A button for one value, or for the heading of several. */
export function markButton(className: string, label: string, variables: string[]): HTMLButtonElement {
  const properties = { type: "button", className, title: label, ariaLabel: label, ariaPressed: "false" } as const;
  const button = element("button", { ...properties, name: variables.join(" "), tabIndex: -1 });
  variablesOf.set(button, variables);
  button.onclick = () => {
    const wasMarked = isMarked(button);
    for (const variable of variables) marked[wasMarked ? "delete" : "add"](variable);
    for (const other of all("button.cell, button.part")) other.ariaPressed = String(isMarked(other));
  };
  return button;
}

export function markedVariables(): string[] {
  return [...marked];
}

export function clearMarks(): void {
  marked.clear();
}

/** Marks the row or group, or the column, of the value that has the focus. */
export function markWhole(scope: "row" | "col"): void {
  const [variable] = (document.activeElement && variablesOf.get(document.activeElement)) ?? [];
  const parts = all(`th[scope="${scope}"] button.part`);
  parts.find((part) => variable !== undefined && variablesOf.get(part)?.includes(variable))?.click();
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
