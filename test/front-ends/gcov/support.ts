import { cpSync, readdirSync, readFileSync, rmSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { onTestFinished } from "vitest";
import { runGcov } from "../../../src/front-ends/gcov/run.js";
import { bytesOf } from "../../../src/io/pieces.js";
import { scratch } from "../../support/cli.js";
import { FIXTURES, type GcovRun, PROGRAMS } from "../../support/fixtures.js";

/** Makes `folder` the working directory until the test ends. */
export function enter(folder) {
  const before = process.cwd();
  process.chdir(folder);
  onTestFinished(() => process.chdir(before));
  return folder;
}

/** Enters a copy of the folder in which make.sh asked a compiler's gcov, with that compiler's `programs`. */
export function enterBuild(compiler, programs = undefined) {
  const folder = enter(scratch());
  cpSync(PROGRAMS, folder, { recursive: true });
  for (const source of readdirSync(folder)) utimesSync(source, 1e9, 1e9);
  for (const file of readdirSync(join(FIXTURES, compiler))) {
    const wanted = /\.gc(no|da)$/.test(file) && (!programs || programs.includes(file.slice(0, -5)));
    if (wanted) cpSync(join(FIXTURES, compiler, file), file);
  }
  return folder;
}

/** Reads and removes what a gcov wrote into the working directory. */
export function takeOutputs() {
  const files = {};
  for (const name of readdirSync(".")) {
    if (!/\.gcov(\.json\.gz)?$/.test(name) || !statSync(name).isFile()) continue;
    const bytes = readFileSync(name);
    files[name] = (name.endsWith(".gz") ? gunzipSync(bytes) : bytes).toString("latin1");
    rmSync(name);
  }
  return files;
}

/** Runs the drop-in in this process and the working directory. */
export async function gcov(args, major = undefined): Promise<GcovRun> {
  const [stdout, stderr] = [[], []];
  const into = (pieces) => (content) => void pieces.push(bytesOf(content));
  const status = await runGcov(args, { major, out: into(stdout), err: into(stderr) });
  const text = (pieces) => Buffer.concat(pieces).toString("latin1");
  return { args, status, stdout: text(stdout), stderr: text(stderr), files: takeOutputs() };
}

/** A run without GCC's patch level, which the notes do not hold. */
export function comparable(run: GcovRun): GcovRun {
  const cut = (text) => text.replace(/("gcc_version": "\d+\.\d+)[^"]*/g, "$1");
  const files = Object.fromEntries(Object.entries(run.files).map(([name, text]) => [name, cut(text)]));
  return { ...run, stdout: cut(run.stdout), files };
}
