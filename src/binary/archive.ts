// A static library: `ar`'s list of files, each behind a header of 60 bytes of text.
import type { FileWindow } from "./binary.js";

const MAGIC = "!<arch>\n";
const HEADER_BYTES = 60;

/** The members of a library, by name. None for a file of another kind. Throws a `FormatError`. */
export function* membersOf(file: FileWindow): Generator<[name: string, content: FileWindow]> {
  const textAt = (at: number, length: number): string => file.read(at, length, "a member").toString("latin1");
  if (file.size < MAGIC.length || textAt(0, MAGIC.length) !== MAGIC) return;
  let longNames = "";
  for (let at = MAGIC.length; at + HEADER_BYTES <= file.size;) {
    const header = textAt(at, HEADER_BYTES);
    const [name, digits] = [header.slice(0, 16).trimEnd(), header.slice(48, 58).trimEnd()];
    const [start, size] = [at + HEADER_BYTES, Number(digits)];
    if (!/^\d+$/.test(digits) || start + size > file.size) throw file.damage("a member has a wrong size", at);
    at = start + size + (size % 2);
    // GNU keeps long names in the member "//", and BSD before the content. Other names with "/" first are indexes.
    const [, gnu, bsd] = /^\/(\d+)$|^#1\/(\d+)$/.exec(name) ?? [];
    if (name === "//") longNames = textAt(start, size);
    else if (gnu) yield [longNames.slice(+gnu, longNames.indexOf("/\n", +gnu)), file.part(start, size)];
    else if (bsd) yield [textAt(start, +bsd).replaceAll("\0", ""), file.part(start + +bsd, size - +bsd)];
    else if (!name.startsWith("/")) yield [name.replace(/\/$/, ""), file.part(start, size)];
  }
}
