import * as path from "node:path";
import * as vscode from "vscode";
import type { Phase, State } from "./protocol";

const ICONS: Record<Phase, string> = {
  idle: "play",
  thinking: "question",
  asking: "question",
  converged: "check",
  paused: "debug-pause",
  undecided: "warning",
  "weak-language": "warning",
  conflict: "warning",
  failed: "error",
};

/** Where these say nothing, the state's title does. */
const LABELS: Partial<Record<Phase, string>> = {
  idle: "start",
  thinking: "learning",
  asking: "learning",
  converged: "complete",
};

export class StatusItem implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Left);

  constructor() {
    this.item.name = "quacq";
  }

  show(state: State | undefined, binaryIsMissing: boolean): void {
    if (!state) {
      this.item.hide();
    } else if (binaryIsMissing) {
      this.set("$(error) quacq: not installed", "Look for the quacq binary again", "quacq.restartServer");
    } else {
      const { phase, title, message, data } = state;
      // In a status bar, `$(name)` is an icon.
      const names = data.files.map((file) => path.basename(file).replaceAll("$(", "\\$(")).join(", ");
      const text = `$(${ICONS[phase]}) quacq: ${LABELS[phase] ?? title.toLowerCase()}${names && ` (${names})`}`;
      this.set(text, message, phase === "idle" ? "quacq.startLearning" : "quacq.showQuestions");
    }
  }

  dispose(): void {
    this.item.dispose();
  }

  private set(text: string, tooltip: string, command: string): void {
    Object.assign(this.item, { text, tooltip, command });
    this.item.show();
  }
}
