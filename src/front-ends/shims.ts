/** Writes launchers that have other tools' names and start this tsgcov. */
import { spawnSync } from "node:child_process";
import { chmodSync, lstatSync, type Stats } from "node:fs";
import { TsgcovError } from "../base/error.js";
import { shellQuoted } from "../base/words.js";
import { FileError, isMissing } from "../io/errors.js";
import { ownCommand } from "../io/installation.js";
import { IS_WINDOWS, join, toNative } from "../io/paths.js";
import { diskPath, readBytes, statOf } from "../io/read.js";
import { writeWhole } from "../io/write.js";
import { dialectOf, NEWEST_GCOV } from "./gcov/dialect.js";

export const SHIMMED = ["lcov", "geninfo", "genhtml", "gcovr", "gcov"];

/** Tells a launcher from a file that must not be replaced. */
const MARK = "Written by tsgcov shims.";
const LONGEST_LAUNCHER = 2 ** 16;

interface Launcher {
  command: string[];
  /** What `TSGCOV_GCOV_VERSION` is to be where the caller has not set it. */
  gcovVersion?: number;
}

/** Writes all the launchers, or none if one of their names is taken by another file. Throws a `TsgcovError`. */
export function writeShims(folder: string): void {
  const scripts = SHIMMED.flatMap((tool) => {
    const launcher: Launcher = {
      command: [...ownCommand(), tool],
      gcovVersion: tool === "gcov" ? installedGcovVersion() : undefined,
    };
    // Windows gets both, as the bash of Git and MSYS2 does not look for .cmd files.
    const shell = { path: join(folder, tool), text: shellScript(launcher) };
    return IS_WINDOWS ? [shell, { path: `${shell.path}.cmd`, text: batchFile(launcher) }] : [shell];
  });
  if (statOf(folder)?.isDirectory() === false) throw new TsgcovError(`${folder}: not a folder`);
  const taken = scripts.find(({ path }) => !mayReplace(path));
  if (taken)
    throw new TsgcovError(
      `${taken.path}: not a launcher of tsgcov, so nothing was written. Name another folder.`,
    );
  for (const { path, text } of scripts) {
    writeWhole(path, text);
    try {
      chmodSync(diskPath(path), 0o755);
    } catch (error) {
      throw new FileError(path, "write", error);
    }
  }
}

/** Only a launcher may be replaced. A link may lead to the real tool, and would be written through. */
function mayReplace(path: string): boolean {
  let stats: Stats;
  try {
    stats = lstatSync(diskPath(path));
  } catch (error) {
    if (isMissing(error)) return true;
    throw new FileError(path, "write", error);
  }
  return stats.isFile() && stats.size < LONGEST_LAUNCHER && readBytes(path).includes(MARK);
}

/** The version of the gcov that the launcher hides. Its callers ask once, and expect that version's output. */
function installedGcovVersion(): number {
  const { stdout } = spawnSync("gcov", ["--version"], {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "ignore"],
  });
  const major = Number(/^gcov.*?\) (\d+)\.\d/.exec(stdout ?? "")?.[1] ?? NEWEST_GCOV);
  return dialectOf(major).major;
}

// Both scripts clear NODE_EXTRA_CA_CERTS. Loading certificates can double Node's start-up, and no launcher uploads.

function shellScript({ command, gcovVersion }: Launcher): string {
  const quoted = command.map(shellQuoted);
  const exports = gcovVersion ? [`export TSGCOV_GCOV_VERSION="\${TSGCOV_GCOV_VERSION:-${gcovVersion}}"`] : [];
  return [
    "#!/bin/sh",
    `# ${MARK}`,
    "unset NODE_EXTRA_CA_CERTS",
    ...exports,
    `exec ${quoted.join(" ")} "$@"`,
    "",
  ].join("\n");
}

function batchFile({ command, gcovVersion }: Launcher): string {
  const quoted = command.map((word) => `"${toNative(word).replaceAll("%", "%%")}"`);
  const sets = gcovVersion
    ? [`if not defined TSGCOV_GCOV_VERSION set TSGCOV_GCOV_VERSION=${gcovVersion}`]
    : [];
  const start = ["@echo off", `rem ${MARK}`, "setlocal DisableDelayedExpansion", "set NODE_EXTRA_CA_CERTS="];
  return [...start, ...sets, `${quoted.join(" ")} %*`, "exit /b %errorlevel%", ""].join("\r\n");
}
