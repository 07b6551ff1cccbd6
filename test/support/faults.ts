/** Runs the command line with a fault at one of its file operations. faults.cjs places the fault. */
import { execFile } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { environment, PROJECT, scratch } from "./cli.js";

// The fault is placed by a module that Node loads first, so this is never the executable.
const NODE_ARGS = ["--require", join(PROJECT, "test/support/faults.cjs"), join(PROJECT, "bin/tsgcov.js")];

/** `status` is null for a command that was killed. */
export function withFault(fault, args, cwd, env = {}) {
  const options = { cwd, env: environment({ FAULT: fault, FAULT_FOLDER: cwd, ...env }) };
  return new Promise((resolve) =>
    execFile(process.execPath, [...NODE_ARGS, ...args], options, (error, _, stderr) =>
      resolve({ status: error ? error.code : 0, stderr }),
    ),
  );
}

/** Runs the command to its end, and gives the names of its file operations in order. */
export async function operationsOf(args, cwd) {
  const list = join(scratch(), "operations");
  const { status, stderr } = await withFault("none", args, cwd, { FAULT_LIST: list });
  if (status !== 0) throw new Error(stderr);
  return readFileSync(list, "utf8").split("\n");
}

/** Every file under a folder, hidden ones too, with its content in hex. */
export function filesIn(folder) {
  const paths = readdirSync(folder, { recursive: true }).filter((path) =>
    statSync(join(folder, path)).isFile(),
  );
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(folder, path), "hex")]));
}
