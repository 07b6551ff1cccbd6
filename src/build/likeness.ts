import type { Notes } from "../gcno/notes.js";
import { readTextIfThere } from "../io/text.js";
import { functionsInPlace, placedFunctions } from "../source/compiled-text.js";

/** How many of a source's functions are looked for. */
const SAMPLE = 16;

/** Evidence that a file is a source of these notes: how many of its functions are named where they should start. */
export function likeness(notes: Notes, source: number, path: string): number {
  return functionsInPlace(readTextIfThere(path) ?? "", path, placedFunctions(notes, source).slice(0, SAMPLE));
}
