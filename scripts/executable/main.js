// Where an executable starts, and each of its threads. build.js embeds the folder `package` beside it.
/* global Bun */
import { basename, join } from "node:path";
import bundle from "../../dist/bundle/tsgcov.cjs";

const top = join(import.meta.dir, "package");

/** What src/io/installation.ts describes, for an executable. */
const { main, gcovMain, workers } = bundle({
  packageFile: (path) => join(top, path),
  dependencyFile: (path) => join(top, "dependencies", path),
  ownCommand: () => [process.execPath],
  workerScript: () => import.meta.path,
  importModule: (url) => import(url.href),
});

if (Bun.isMainThread) {
  // A link or a copy with this name stands for the package's second command.
  const start = basename(process.argv0, ".exe") === "tsgcov-gcov" ? gcovMain : main;
  start(process.argv.slice(2)).then((code) => (process.exitCode = code));
} else workers[process.argv.at(-1)]();
