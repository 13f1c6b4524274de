import * as vscode from "vscode";
import type { Phase, State } from "./protocol";

const LABELS: Record<Phase, string> = {
  idle: "$(play) quacq: start",
  thinking: "$(question) quacq: learning",
  asking: "$(question) quacq: learning",
  converged: "$(check) quacq: complete",
  paused: "$(debug-pause) quacq: paused",
  undecided: "$(warning) quacq: undecided",
  "weak-language": "$(warning) quacq: language too weak",
  conflict: "$(warning) quacq: answers conflict",
  failed: "$(error) quacq: failed",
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
      const { phase, progress, message } = state;
      const open = phase === "asking" || phase === "thinking" ? `, ${progress.open} open` : "";
      this.set(LABELS[phase] + open, message, phase === "idle" ? "quacq.startLearning" : "quacq.showQuestions");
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
