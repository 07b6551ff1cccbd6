import { readFileSync } from "node:fs";
import { join } from "node:path";
import { tsgcov } from "../../support/cli.js";

/** A tracefile, from each source's path to its records, which are separated by spaces. */
export function tracefile(sections, test = "") {
  return Object.entries(sections)
    .map(([path, records]) => `TN:${test}\nSF:${path}\n${records.replaceAll(" ", "\n")}\nend_of_record\n`)
    .join("");
}

/** Runs lcov's tools in a folder that is also their home, so that only its own `.lcovrc` is read. */
export function toolsIn(folder, env = {}) {
  const run = (line, ...words) =>
    tsgcov([...line.split(" "), ...words], { cwd: folder, env: { HOME: folder, ...env } });
  return { folder, run, read: (path) => readFileSync(join(folder, path), "utf8") };
}

export function sourcesOf(text) {
  return text.match(/(?<=^SF:).*/gm) ?? [];
}
