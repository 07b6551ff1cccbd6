import { packageFile } from "./installation.js";
import { readBytes } from "./read.js";

/** A file from the package's `assets` folder. */
export function readAsset(name: string): Buffer {
  return readBytes(packageFile(`assets/${name}`));
}
