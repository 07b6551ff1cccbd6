import { randomUUID } from "node:crypto";
import { hashOf } from "../records/store.js";
import { type ProcessOptions, runProcess } from "./process.js";
import { countsEnvironment, type Runner, type RunSettings } from "./runner.js";

/** One test of any other runner. */
export function commandRunner(name: string, command: readonly string[]): Runner {
  return {
    isWhole: false,
    list: () => [
      { name, definition: hashOf(JSON.stringify(command)), program: command[0], after: [], needs: [] },
    ],
    run: (_, settings) => runAsTest(name, command, settings),
  };
}

/** Runs a command, and takes all that it ran as one test. */
export async function runAsTest(
  name: string,
  command: readonly string[],
  settings: RunSettings,
  onLine?: ProcessOptions["onLine"],
): Promise<boolean> {
  const counts = `${settings.counts}/${randomUUID()}`;
  const start = performance.now();
  const passed = await runProcess(command, {
    environment: countsEnvironment(counts, settings.profiles),
    stop: settings.stop,
    onLine,
  });
  const seconds = (performance.now() - start) / 1000;
  settings.onResult({ name, outcome: passed ? "passed" : "failed", seconds, counts });
  return passed;
}
