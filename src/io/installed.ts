import { readFileSync } from "node:fs";
import { packageFile } from "./installation.js";
import { readBytes } from "./read.js";

/** A file from the package's `assets` folder. */
export function readAsset(name: string): Buffer {
  return readBytes(packageFile(`assets/${name}`));
}

export function packageVersion(): string {
  const manifest = readFileSync(packageFile("package.json"), "utf8");
  return (JSON.parse(manifest) as { version: string }).version;
}
