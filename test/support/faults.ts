/** Runs the command line with a fault at one of its file operations. faults.cjs places the fault. */
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { environment, PROJECT } from "./cli.js";

/**
 * Gives `{ status, stderr, operations }` for each case, as faults.cjs describes them, or undefined if one was killed.
 * The fault is placed by patching `node:fs`, so this never runs the executable.
 */
export function withFaults(cases) {
  const args = [join(PROJECT, "test/support/faults.cjs"), JSON.stringify(cases)];
  const options = { env: environment(), encoding: "utf8", maxBuffer: Infinity };
  const { signal, stdout, stderr } = spawnSync(process.execPath, args, options);
  if (stderr) throw new Error(stderr);
  return signal === "SIGKILL" ? undefined : JSON.parse(stdout);
}

/** Runs the command to its end, and gives the names of its file operations in order. */
export function operationsOf(args, cwd) {
  const [{ status, stderr, operations }] = withFaults([{ args, cwd }]);
  if (status !== 0) throw new Error(stderr);
  return operations;
}

/** Every file under a folder, hidden ones too, with its content in hex. */
export function filesIn(folder) {
  const paths = readdirSync(folder, { recursive: true }).filter((path) =>
    statSync(join(folder, path)).isFile(),
  );
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(folder, path), "hex")]));
}
