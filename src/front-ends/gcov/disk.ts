/** The file operations after which gcov carries on, whatever the system answers. */
import { unlinkSync } from "node:fs";
import { decodeName } from "../../base/byte-names.js";
import { isProjectSource, type TextScope } from "../../build/project-text.js";
import { FileError } from "../../io/errors.js";
import { diskPath, readBytes, statOf } from "../../io/read.js";
import { realPath } from "../../io/resolved.js";
import type { Streams } from "./invocation.js";
import type { Source } from "./model.js";

/** gcov knows no project, and lists the headers of any library. */
const ANYWHERE: TextScope = { root: "/" };

export function readIfPossible(file: string, read = readBytes): Buffer | undefined {
  try {
    return read(file);
  } catch (error) {
    if (error instanceof FileError) return undefined;
    throw error;
  }
}

export function removeIfPossible(file: string): void {
  try {
    unlinkSync(diskPath(file));
  } catch {
    // gcov does not look at the result either.
  }
}

/** The time of the last change in whole seconds, as gcov compares it; 0 if there is no such file. */
export function modifiedAt(path: string): number {
  return Math.floor((statOf(path)?.mtimeMs ?? 0) / 1000);
}

/**
 * A source's lines, in whatever encoding: they are written back as the same bytes. `notice` is what gcov
 * puts into the listing at the point where it first reads a source that is newer than the notes.
 */
export function sourceText(source: Source, streams: Streams): { lines: string[]; notice: string } {
  if (source.text?.length) return { lines: source.text, notice: "" };
  // gcov lists whatever a `#line` names. Its listings end up in uploads, so what is no source code counts as missing.
  const bytes = isProjectSource(ANYWHERE, realPath(source.name)) ? readIfPossible(source.name) : undefined;
  if (!bytes) {
    streams.err(`Cannot open source file ${source.name}\n`);
    return { lines: [], notice: "" };
  }
  source.text = splitLines(decodeName(bytes));
  return { lines: source.text, notice: source.modifiedAt === 0 ? "Source is newer than graph\n" : "" };
}

function splitLines(text: string): string[] {
  // gcov loses the rest of a line after a NUL, with its line end.
  const lines = text.replace(/\0[^\n]*\n?/g, "").split("\n");
  if (lines.at(-1) === "") lines.pop();
  return lines;
}
