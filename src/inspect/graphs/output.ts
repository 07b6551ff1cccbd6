import { cutTo } from "../../base/words.js";
import { inLargePieces } from "../../io/pieces.js";
import { bareName } from "../../source/names/demangled.js";

/** A versioned document of lists, with each item on a line, so that no one string has to hold a whole build. */
export function jsonDocument(
  version: number,
  root: string,
  lists: Record<string, readonly object[]>,
): Iterable<string> {
  function* parts(): Generator<string> {
    yield `{"version":${version},"root":${JSON.stringify(root)}`;
    for (const [name, items] of Object.entries(lists)) {
      yield `,"${name}":[`;
      for (let i = 0; i < items.length; i++) yield `${i > 0 ? "," : ""}\n${JSON.stringify(items[i])}`;
      yield "\n]";
    }
    yield "}\n";
  }
  return inLargePieces(parts());
}

const LONG_NAME = 70;

/** A function's name for a heading. Of a long one, the parameters and template arguments are the first to go. */
export function shortName(readable: string): string {
  const name = readable.length > LONG_NAME && readable.includes("(") ? `${bareName(readable)}(…)` : readable;
  return cutTo(name, 2 * LONG_NAME);
}
