import { cpSync } from "node:fs";
import { join } from "node:path";
import { PROJECT, scratch } from "./cli.js";

/** A copy of the example build, with `files` added, that a test may change. */
export function exampleCopy(files = {}) {
  const folder = scratch(files);
  cpSync(join(PROJECT, "examples/calculator"), folder, { recursive: true, force: false });
  return folder;
}
