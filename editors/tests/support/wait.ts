import { setTimeout as sleep } from "node:timers/promises";

/** Reached only by a test that fails, so it can be generous to a loaded machine. */
export const PATIENCE_MS = Number(process.env.PATIENCE_MS ?? 120_000);

type Maybe<T> = T | undefined | null | false;

/** Polls until `probe` gives something, and returns that. */
export async function until<T>(what: string, probe: () => Maybe<T> | Promise<Maybe<T>>): Promise<T> {
  const deadline = Date.now() + PATIENCE_MS;
  for (let pause = 2; ; pause = Math.min(pause * 2, 100)) {
    const found = await probe();
    if (found) return found;
    if (Date.now() > deadline) throw new Error(`gave up waiting for ${what}`);
    await sleep(pause);
  }
}
