import { fileURLToPath } from "node:url";
import { readBytes } from "./read.js";

/** A file from the package's `assets` folder. */
export function readAsset(name: string): Buffer {
  return readBytes(fileURLToPath(new URL(`../../assets/${name}`, import.meta.url)));
}
