// The constraint that an example breaks, as the user types it.

import type { Answer } from "../src/protocol";
import { element, fill } from "./dom";

const MOST_SUGGESTIONS = 8;

export class Reason {
  private readonly broken = element("input", { id: "broken", spellcheck: false, autocomplete: "off" });
  private readonly suggestions = element("p", { className: "suggestions quiet", role: "status" });
  private readonly all = element("input", { type: "checkbox" });
  private vocabulary: string[] = [];

  readonly root = element(
    "div",
    { className: "reason" },
    element("h2", {}, "A no with a reason saves questions"),
    element(
      "p",
      { className: "quiet" },
      "Click the values at fault, or the heading of a whole row, column or group. ",
      "By keyboard: the arrows, then Space, Shift+R or Shift+C.",
    ),
    element("label", { htmlFor: "broken" }, "Or type the broken constraint, and press Enter", element("kbd", {}, "c")),
    this.broken,
    this.suggestions,
    element("label", { className: "quiet" }, this.all, "Nothing else is broken (separate several with ;)"),
  );

  constructor(submit: () => void) {
    this.broken.oninput = () => this.suggest();
    this.broken.onkeydown = (event) => {
      if (event.isComposing) return;
      if (event.key === "Enter" && this.details().constraints) submit();
      if (event.key === "Tab" && !event.shiftKey && this.complete(this.completions()[0])) event.preventDefault();
    };
  }

  reset(vocabulary: string[]): void {
    this.vocabulary = vocabulary;
    this.broken.value = "";
    this.broken.blur();
    this.all.checked = false;
    this.suggest();
  }

  focus(): void {
    this.broken.focus();
  }

  details(): Pick<Answer, "constraints" | "all"> {
    const constraints = this.broken.value.split(";").flatMap((part) => part.trim() || []);
    return constraints.length > 0 ? { constraints, all: this.all.checked } : {};
  }

  private wordAtCursor(): string {
    return /\w*$/.exec(this.broken.value.slice(0, this.broken.selectionStart ?? 0))?.[0] ?? "";
  }

  private completions(): string[] {
    const begun = this.wordAtCursor();
    const fitting = this.vocabulary.filter((word) => begun !== "" && word !== begun && word.startsWith(begun));
    return fitting.slice(0, MOST_SUGGESTIONS);
  }

  private complete(word: string | undefined): boolean {
    if (word === undefined) return false;
    const cursor = this.broken.selectionStart ?? 0;
    this.broken.setRangeText(word, cursor - this.wordAtCursor().length, cursor, "end");
    this.broken.focus();
    this.suggest();
    return true;
  }

  private suggest(): void {
    const words = this.completions().map((word) => element("code", { onclick: () => this.complete(word) }, word));
    fill(this.suggestions, words.length > 0 && element("kbd", {}, "Tab"), ...words);
  }
}
