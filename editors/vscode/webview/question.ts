// An open question, with the controls that answer it.

import type { Answer, Question } from "../src/protocol";
import { button, count, element, fill } from "./dom";
import { cells, clearMarks, markedVariables } from "./marks";
import { Reason } from "./reason";
import { drawSubject } from "./subject";

/** A bound with more numbers than this has no button for each. */
const MOST_BUTTONS = 12;

export class QuestionView {
  private readonly heading = element("h1");
  private readonly subject = element("div", { className: "subject" });
  private readonly hint = element("p", { className: "quiet" });
  private readonly controls = element("div", { className: "controls" });
  private readonly announcement = element("p", { className: "unseen", role: "status" });
  private readonly no = button("No", "n", () => this.sayNo(), "primary");
  private readonly these = button("These hold", "y", () => this.confirm(), "primary");
  private readonly number = element("input", { type: "number", id: "number", required: true, ariaLabel: "The number" });
  private readonly reason = new Reason(() => this.sayNo());
  private question: Question | undefined;

  readonly root: HTMLElement;

  constructor(
    private readonly send: (id: number, answer: Answer) => void,
    private readonly extraControls: HTMLElement[],
  ) {
    const parts = [this.heading, this.subject, this.hint, this.controls, this.reason.root, this.announcement];
    this.root = element("section", { className: "question" }, ...parts);
    this.subject.onclick = () => this.updateControls();
  }

  /** Marks and typed text stay for as long as the question does. */
  show(question: Question): void {
    const { id, kind, layout } = question;
    if (id === this.question?.id) return;
    // From one example to the next the subject does not shrink, so that the buttons stay under the pointer.
    const bothExamples = kind === "example" && this.question?.kind === kind;
    this.subject.style.minHeight = bothExamples ? `min(${this.subject.offsetHeight}px, 45vh)` : "";
    this.question = question;
    Object.assign(this.root.dataset, { id, kind });
    clearMarks();
    fill(this.heading, layout.heading);
    fill(this.subject, ...drawSubject(question));
    fill(this.hint, layout.hint);
    fill(this.announcement, layout.sentence);
    const skip = button("Skip", "s", () => this.answer({ answer: "skip" }));
    fill(this.controls, ...this.answersTo(question), skip, ...this.extraControls);
    cells()[0]?.setAttribute("tabindex", "0");
    this.reason.root.hidden = kind !== "example";
    this.reason.reset(question.kind === "example" ? question.vocabulary : []);
    window.scrollTo(0, 0);
    this.updateControls();
  }

  /** Takes a key that no button has, and says whether it meant anything. */
  press(key: string): boolean {
    const kind = this.root.hidden ? undefined : this.question?.kind;
    // The digit itself then goes into the field.
    if (kind === "bound" && /^[\d-]$/.test(key)) this.number.focus();
    if (kind === "example" && key === "c") this.reason.focus();
    else if ((kind === "bound" || kind === "choice") && key === "enter") this.confirm();
    else return false;
    return true;
  }

  private answersTo(question: Question): HTMLElement[] {
    const none = button("None", "n", () => this.answer({ answer: "no" }));
    if (question.kind === "choice") {
      const chosen = question.layout.options.map((_, index) => index + 1);
      return [this.these, button("All", "a", () => this.answer({ answer: "yes", chosen })), none];
    }
    if (question.kind !== "bound") return [button("Yes", "y", () => this.answer({ answer: "yes" }), "primary"), this.no];
    const min = Math.min(question.strictest, question.loosest);
    const max = Math.max(question.strictest, question.loosest);
    Object.assign(this.number, { min, max, value: "", placeholder: `${min} to ${max}` });
    const values = Array.from({ length: max - min < MOST_BUTTONS ? max - min + 1 : 0 }, (_, step) => min + step);
    const buttons = values.map((value) =>
      element("button", { className: "primary number", onclick: () => this.answer({ answer: "yes", value }) }, `${value}`),
    );
    const quick = element("div", { className: "numbers" }, ...buttons);
    return [quick, this.number, button("Answer", "y", () => this.confirm(), "primary"), none];
  }

  private chosen(): number[] {
    return [...this.subject.querySelectorAll<HTMLInputElement>("input:checked")].map(({ value }) => Number(value));
  }

  private confirm(): void {
    if (this.question?.kind === "bound") {
      if (this.number.reportValidity()) this.answer({ answer: "yes", value: this.number.valueAsNumber });
    } else if (this.chosen().length > 0) {
      this.answer({ answer: "yes", chosen: this.chosen() });
    }
  }

  private updateControls(): void {
    const marked = markedVariables().length;
    this.no.firstElementChild?.replaceChildren(marked > 0 ? `No, because of ${count(marked, "value")}` : "No");
    this.these.disabled = this.chosen().length === 0;
  }

  private sayNo(): void {
    const variables = markedVariables();
    this.answer({ answer: "no", ...(variables.length > 0 && { variables }), ...this.reason.details() });
  }

  private answer(answer: Answer): void {
    if (this.question) this.send(this.question.id, answer);
  }
}
