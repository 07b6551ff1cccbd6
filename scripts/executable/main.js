// Where an executable starts, and each of its threads.
/* global Bun */
import { basename } from "node:path";
import { gcovMain, main, workers } from "../../src/cli/entry.ts";

if (Bun.isMainThread) {
  // A link or a copy with this name stands for the package's second command.
  const start = basename(process.argv0, ".exe") === "tsgcov-gcov" ? gcovMain : main;
  start(process.argv.slice(2)).then((code) => (process.exitCode = code));
} else workers[process.argv.at(-1)]();
