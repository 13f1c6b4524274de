import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";

const INSTALL = "cargo install --locked --path .";

function setting(): string {
  // VS Code leaves out the value of a workspace that is not trusted: see `restrictedConfigurations`.
  return vscode.workspace.getConfiguration("quacq").get("path", "");
}

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

function placesOf(name: string): string[] {
  if (/^~[/\\]/.test(name)) return [path.join(homedir(), name.slice(2))];
  if (path.isAbsolute(name)) return [name];
  if (path.basename(name) !== name) {
    const folders = vscode.workspace.isTrusted ? (vscode.workspace.workspaceFolders ?? []) : [];
    return folders.map((folder) => path.join(folder.uri.fsPath, name));
  }
  // An editor started from the desktop often lacks Cargo's folder on its PATH.
  const cargo = path.join(process.env.CARGO_HOME ?? path.join(homedir(), ".cargo"), "bin");
  const folders = [...(process.env.PATH ?? "").split(path.delimiter), cargo];
  // A relative entry such as "." would let the workspace supply the binary.
  return folders.filter((folder) => path.isAbsolute(folder)).map((folder) => path.join(folder, name));
}

/** A package for one platform has the binary inside, of the version that the panel was written for. */
export function findBinary(extensionPath: string): string | undefined {
  const places = setting() ? placesOf(setting()) : [path.join(extensionPath, "dist", "quacq"), ...placesOf("quacq")];
  return places.flatMap((file) => (process.platform === "win32" ? [`${file}.exe`, file] : [file])).find(isProgram);
}

export async function explainMissingBinary(): Promise<void> {
  // The setting's value is not quoted here, because a notification would turn Markdown links in it into real ones.
  const cause = setting() ? "The setting quacq.path does not name a program." : "The quacq binary is not on PATH.";
  const choice = await vscode.window.showErrorMessage(
    `${cause} Install the extension's package for this platform, which has it inside, or run "${INSTALL}" in quacq's source folder.`,
    "Copy Command",
    "Set Path",
    "Try Again",
  );
  if (choice === "Copy Command") await vscode.env.clipboard.writeText(INSTALL);
  if (choice === "Set Path") await vscode.commands.executeCommand("workbench.action.openSettings", "quacq.path");
  if (choice === "Try Again") await vscode.commands.executeCommand("quacq.restartServer");
}
