import { functionName, type Notes } from "../gcno/notes.js";
import { readTextIfThere } from "../io/text.js";
import { namesFunction } from "../source/statements.js";

const SAMPLE = 16;

/** Evidence that a file is a source of these notes: how many of its functions are named where they should start. */
export function likeness(notes: Notes, source: number, path: string): number {
  const lines = readTextIfThere(path)?.split("\n") ?? [];
  const functions = notes.functions.filter((fn) => fn.source === source && !fn.artificial).slice(0, SAMPLE);
  return functions.filter((fn) => namesFunction(lines[fn.startLine - 1], functionName(notes, fn))).length;
}
