/**
 * All that depends on how tsgcov is installed. These are the answers for the modules in `dist/`. The bundled
 * command line gets the same functions from its launcher: `bin/load.js`. An executable has
 * `scripts/executable/installation.js` in place of this file.
 */
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

/** One of tsgcov's own files, by its path from the top of the package. */
export function packageFile(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

/** A file of a package that tsgcov depends on, by that package's name and the path within it. */
export function dependencyFile(path: string): string {
  return createRequire(import.meta.url).resolve(path);
}

/** The words that start this tsgcov's command line again. */
export function ownCommand(): string[] {
  return [process.execPath, packageFile("bin/tsgcov.js")];
}

/** The script that runs a worker's module on a new thread. */
export function workerScript(name: string): string {
  return packageFile(`dist/${name}.js`);
}

/** Loads a user's ES module. */
export function importModule(url: URL): Promise<unknown> {
  return import(url.href);
}
