import { decodeName } from "../../wire/text.js";
import { readIfPossible } from "./disk.js";
import type { Streams } from "./invocation.js";
import type { Source } from "./model.js";

/**
 * A source's lines, in whatever encoding: they are written back as the same bytes. `notice` is what gcov
 * puts into the listing at the point where it first reads a source that is newer than the notes.
 */
export function sourceText(source: Source, streams: Streams): { lines: string[]; notice: string } {
  if (source.text?.length) return { lines: source.text, notice: "" };
  const bytes = readIfPossible(source.name);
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
