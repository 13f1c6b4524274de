import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { Wire } from "./wire";

export const ROOT = path.resolve(import.meta.dirname, "../../..");
export const QUACQ = path.resolve(process.env.QUACQ ?? path.join(ROOT, "target/debug/quacq"));

export function quacq(...args: string[]): string {
  return execFileSync(QUACQ, args, { encoding: "utf8", stdio: "pipe" });
}

/** A folder that is removed when the tests end. */
export function scratch(): string {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(tmpdir(), "quacq-")));
  process.once("exit", () => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  return folder;
}
process.setMaxListeners(100);

export function writeFile(file: string, text: string, mode?: number): string {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, text, { mode });
  return file;
}

/**
 * An editor's environment: a home of its own, and on PATH a `quacq` that copies its output to the
 * `Wire` of the workspace that it is started in.
 */
export function environment(home: string): NodeJS.ProcessEnv {
  const tap = writeFile(path.join(home, "bin/quacq"), '#!/bin/sh\n"$QUACQ" "$@" | tee -a ../wire\n', 0o755);
  const own = ["CONFIG", "DATA", "STATE", "CACHE"].map((kind) => [`XDG_${kind}_HOME`, path.join(home, kind)] as const);
  return {
    ...process.env,
    ...Object.fromEntries(own),
    QUACQ,
    PATH: path.dirname(tap) + path.delimiter + process.env.PATH,
  };
}

/** One model, at a path with spaces and an accent. */
export class Workspace {
  readonly folder = path.join(scratch(), "my modèls");
  readonly wire = new Wire(path.join(this.folder, "../wire"));
  readonly model: string;

  constructor(text: string, name = "the rota.quacq") {
    this.model = writeFile(path.join(this.folder, name), text);
  }

  saved(): string {
    return fs.readFileSync(this.model, "utf8");
  }

  lastRecord(): Record<string, unknown> {
    const lines = fs
      .readFileSync(this.model.replace(/(quacq|mzn)$/, "answers.jsonl"), "utf8")
      .trim()
      .split("\n");
    return JSON.parse(lines.at(-1) ?? "") as Record<string, unknown>;
  }
}
