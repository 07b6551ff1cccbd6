// A `catch` that has a line to itself shows there when it never ran. Any other becomes an outcome, so that it shows
// too.
import { CODE, type Region } from "../../llvm/regions.js";
import type { Extent } from "../../source/c/token.js";
import { isWord } from "../../source/c/vocabulary.js";
import { outcomeAt, type Way, wayOf } from "./items.js";
import type { Places } from "./places.js";

export function waysOfHandlers(places: Places): Way[] {
  const { paths, regions } = places.fn;
  const text = paths[0].endsWith(".c") ? undefined : places.textOf(0);
  const range = text && places.rangeOf(0, text);
  if (!range || !text.bytes.subarray(range.start, range.end).includes("catch")) return [];
  const bodies = new Map<number, Region>();
  for (const region of regions)
    if (region.kind === CODE && region.file === 0)
      bodies.set(text.offsetOf(region.line, region.column), region);
  return text.statementsIn(range).handlers.flatMap((head) => {
    const { start } = text.tokenAt(head.end);
    const body = bodies.get(start);
    if (!body) return [];
    const inside = text.tokensIn({ start, end: text.offsetOf(body.endLine, body.endColumn) });
    const after = text.lineOf(text.tokenAt(inside.at(-1)?.end ?? start).start);
    const isAlone = (token: Extent): boolean =>
      text.lineOf(token.start) > body.line && text.lineOf(token.start) < after;
    if (inside.some((token) => isWord(token.code) && isAlone(token))) return [];
    const span = text.spanOf(head);
    return {
      ...wayOf(paths[0], span.line, outcomeAt("catch", span), body, true),
      wasReached: regions[0].count > 0,
    };
  });
}
