import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const PROJECT = fileURLToPath(new URL("../..", import.meta.url));
/** The program under test: the package's command, or the executable that `TSGCOV_EXECUTABLE` names. */
export const TSGCOV = resolve(PROJECT, process.env.TSGCOV_EXECUTABLE || "bin/tsgcov.js");

/** The environment of a child process. Extra certificates only slow Node's start. */
export function environment(extra = {}) {
  return { ...process.env, NODE_EXTRA_CA_CERTS: undefined, ...extra };
}

/** A program and its arguments that run tsgcov, even where the `PATH` has no Node. */
export function commandFor(args) {
  return process.env.TSGCOV_EXECUTABLE ? [TSGCOV, args] : [process.execPath, [TSGCOV, ...args]];
}

/** Runs the built command line. */
export function tsgcov(args, { cwd = undefined, env = {}, input = undefined } = {}) {
  const options = { cwd, input, env: environment(env), encoding: "utf8", maxBuffer: Infinity };
  const { status, stdout, stderr } = spawnSync(...commandFor(args), options);
  return { status, stdout, stderr };
}

/** Runs a shell command that must succeed, and gives its output. */
export function sh(command, cwd, env = {}) {
  const { status, stdout, stderr } = spawnSync("sh", ["-ec", command], {
    cwd,
    env: environment(env),
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  if (status !== 0) throw new Error(`${command} exited with ${status}:\n${stderr}`);
  return stdout;
}

/** A folder that holds `files` (path to content), and is deleted when the test ends. */
export function scratch(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "tsgcov-test-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}
