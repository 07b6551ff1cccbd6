import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { PROJECT, scratch, TSGCOV } from "../support/cli.js";

if (!process.env.TSGCOV_EXECUTABLE) throw new Error("Run these tests with `npm run test:executable`.");

export const PACKAGE = [process.execPath, join(PROJECT, "bin/tsgcov.js")];
export const EXECUTABLE = [TSGCOV];

/** Runs a program in a new folder, with nothing on the `PATH`. Gives what it printed, and a hash of each file that it wrote. */
export function outcomeOf([program, ...words], args) {
  const cwd = scratch();
  const env = { PATH: cwd, SOURCE_DATE_EPOCH: "1700000000" };
  const { status, stdout, stderr } = spawnSync(program, [...words, ...args], {
    cwd,
    env,
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  const paths = readdirSync(cwd, { recursive: true }).filter((path) => statSync(join(cwd, path)).isFile());
  const hash = (path) =>
    createHash("sha256")
      .update(readFileSync(join(cwd, path)))
      .digest("hex");
  return { status, stdout, stderr, files: Object.fromEntries(paths.map((path) => [path, hash(path)])) };
}
