export type Child = Node | string | false | null;

/** Strings become text nodes, so nothing from a model is ever read as HTML. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  fill(made, ...children);
  return made;
}

export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...children.filter((child) => child !== false && child !== null));
}

/** A button that `key` presses too. */
export function button(label: string, key: string, onclick: () => void, className = ""): HTMLButtonElement {
  const shortcut = element("kbd", { ariaHidden: "true" }, key);
  const properties = { type: "button", className, ariaKeyShortcuts: key, onclick } as const;
  return element("button", properties, element("span", {}, label), shortcut);
}

export function codeList(items: string[]): HTMLElement {
  return element("ul", { className: "code" }, ...items.map((item) => element("li", {}, element("code", {}, item))));
}

export function count(number: number, noun: string): string {
  return `${number.toLocaleString()} ${noun}${number === 1 ? "" : "s"}`;
}
