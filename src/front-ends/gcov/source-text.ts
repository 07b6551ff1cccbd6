/** A source's lines, in whatever encoding: they are written back as the same bytes. */
import { CR, LF, SPACE } from "../../base/ascii.js";
import { decodeName } from "../../base/byte-names.js";
import { isProjectSource, type TextScope } from "../../build/project-text.js";
import { realPath } from "../../io/resolved.js";
import type { ByteWriter } from "../../report/byte-writer.js";
import { findLineStarts } from "../../source/line-starts.js";
import { readIfPossible } from "./disk.js";
import type { Streams } from "./invocation.js";
import type { Source, SourceLines } from "./model.js";

/** gcov knows no project, and lists the headers of any library. */
const ANYWHERE: TextScope = { root: "/", textFolders: ["/"] };

/**
 * `notice` is what gcov puts into the listing at the point where it first reads a source that is newer than the notes.
 */
export function sourceText(source: Source, streams: Streams): { lines: SourceLines; notice: string } {
  if (source.text?.count) return { lines: source.text, notice: "" };
  // gcov lists whatever a `#line` names. Its listings end up in uploads, so what is no source code counts as missing.
  const bytes = isProjectSource(ANYWHERE, realPath(source.name)) ? readIfPossible(source.name) : undefined;
  if (!bytes) streams.err(`Cannot open source file ${source.name}\n`);
  source.text = linesOf(bytes ?? Buffer.alloc(0));
  return {
    lines: source.text,
    notice: bytes && source.modifiedAt === 0 ? "Source is newer than graph\n" : "",
  };
}

function linesOf(file: Buffer): SourceLines {
  // gcov loses the rest of a line after a NUL, with its line end.
  const text = file.includes(0)
    ? Buffer.from(file.toString("latin1").replace(/\0[^\n]*\n?/g, ""), "latin1")
    : file;
  const bytes = text.length === 0 || text.at(-1) === LF ? text : Buffer.concat([text, Buffer.of(LF)]);
  // Unlike the compiler, gcov ends no line at a CR.
  const starts = findLineStarts(
    bytes.includes(CR) ? (bytes.map((byte) => (byte === CR ? SPACE : byte)) as Buffer) : bytes,
  );
  return {
    count: starts.length - 1,
    starts,
    bytes,
    view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length),
  };
}

/** Writes one of the lines, with its end. Lines are too short for a call of `copy` to pay. */
export function writeLine(writer: ByteWriter, { starts, bytes, view }: SourceLines, number: number): void {
  const start = starts[number - 1] | 0;
  const length = (starts[number] - start) | 0;
  // Four bytes are copied at a time, so up to three after the line are read and written too.
  if (start + length + 3 > bytes.length) return writer.raw(bytes.subarray(start, start + length));
  writer.reserve(length + 3);
  const { view: to, length: at } = writer;
  for (let i = 0; i < length; i = (i + 4) | 0) to.setInt32(at + i, view.getInt32(start + i, true), true);
  writer.length = (at + length) | 0;
}

export function lineText({ count, starts, bytes }: SourceLines, number: number): string | undefined {
  return number >= 1 && number <= count
    ? decodeName(bytes, starts[number - 1], starts[number] - 1)
    : undefined;
}
