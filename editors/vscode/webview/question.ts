// An open question, with the controls that answer it.

import type { Answer, Question } from "../src/protocol";
import { button, count, element, fill } from "./dom";
import { cells, drawSubject, markedVariables } from "./subject";

export class QuestionView {
  private readonly heading = element("h1");
  private readonly subject = element("div", { className: "subject" });
  private readonly hint = element("p", { className: "quiet" });
  private readonly announcement = element("p", { className: "unseen", role: "status" });
  private readonly no = button("No", "n", () => this.sayNo(), "primary");
  private readonly broken = element("input", {
    id: "broken",
    placeholder: "Such as  x[1] < x[2]",
    spellcheck: false,
    autocomplete: "off",
  });
  private readonly all = element("input", { type: "checkbox" });
  private readonly reason = element(
    "div",
    { className: "reason" },
    element("h2", {}, "A no with a reason saves questions"),
    element("p", { className: "quiet" }, "Click the cells at fault, or mark them with the arrow keys and Space."),
    element("label", { htmlFor: "broken" }, "Or type the broken constraint, and press Enter", element("kbd", {}, "c")),
    this.broken,
    element("label", { className: "quiet" }, this.all, "Nothing else is broken (separate several with ;)"),
  );
  private id: number | undefined;

  readonly root: HTMLElement;

  constructor(
    private readonly send: (id: number, answer: Answer) => void,
    extraControls: HTMLElement[],
  ) {
    const yes = button("Yes", "y", () => this.answer({ answer: "yes" }), "primary");
    const skip = button("Skip", "s", () => this.answer({ answer: "skip" }));
    const controls = element("div", { className: "controls" }, yes, this.no, skip, ...extraControls);
    const parts = [this.heading, this.subject, this.hint, controls, this.reason, this.announcement];
    this.root = element("section", { className: "question" }, ...parts);
    this.subject.onclick = () => this.labelNo();
    this.broken.onkeydown = (event) => {
      if (event.key === "Enter" && !event.isComposing && this.constraints().length > 0) this.sayNo();
    };
  }

  /** Marks and typed text stay for as long as the question does. */
  show({ id, kind, layout }: Question): void {
    if (id === this.id) return;
    this.id = id;
    this.root.dataset.id = String(id);
    // From one example to the next the subject does not shrink, so that the buttons stay under the pointer.
    const bothExamples = kind === "example" && !this.reason.hidden;
    this.subject.style.minHeight = bothExamples ? `min(${this.subject.offsetHeight}px, 45vh)` : "";
    fill(this.heading, layout.heading);
    fill(this.subject, ...drawSubject(layout));
    fill(this.hint, layout.hint);
    fill(this.announcement, layout.sentence);
    cells()[0]?.setAttribute("tabindex", "0");
    this.reason.hidden = kind !== "example";
    this.broken.value = "";
    this.broken.blur();
    this.all.checked = false;
    window.scrollTo(0, 0);
    this.labelNo();
  }

  focusConstraint(): void {
    this.broken.focus();
  }

  private constraints(): string[] {
    return this.broken.value.split(";").flatMap((part) => part.trim() || []);
  }

  private labelNo(): void {
    const marked = markedVariables().length;
    this.no.firstElementChild?.replaceChildren(marked > 0 ? `No, because of ${count(marked, "cell")}` : "No");
  }

  private sayNo(): void {
    const variables = markedVariables();
    const constraints = this.constraints();
    this.answer({
      answer: "no",
      ...(variables.length > 0 && { variables }),
      ...(constraints.length > 0 && { constraints, all: this.all.checked }),
    });
  }

  private answer(answer: Answer): void {
    if (this.id !== undefined) this.send(this.id, answer);
  }
}
