// clang does not compile a lambda that nothing calls, and leaves it out of the map. Its body would then count as part
// of the code around it, which did run. So would that of a lambda in a macro's argument, which is mapped to the
// parameter.
import { countBelow } from "../../base/lists.js";
import { type Region, SKIPPED } from "../../llvm/regions.js";
import { CLOSE_BRACE, OPEN_BRACE } from "../../source/c/vocabulary.js";
import type { CodeText } from "./text.js";

/** From a lambda's captures to its brace. After a name, a bracket is an index. */
const HEAD =
  /(?:[=(,{?:]|\breturn)\s{0,99}\[[^[\];]{0,300}\](?:\s*<[^;{}()]{0,300}>)?\s{0,99}(?:\([^;{}]{0,600}\))?[\w\s:<>&*-]{0,200}\{/g;

/** A region without counts for the body of each lambda in which none of a source's `regions` starts. */
export function uncompiledLambdas(regions: readonly Region[], text: CodeText): Region[] {
  const heads = [...text.bytes.toString("latin1").matchAll(HEAD)];
  if (heads.length === 0 || regions.length === 0) return [];
  const starts = regions
    .flatMap(({ kind, line, column }) => (kind === SKIPPED ? [] : text.offsetOf(line, column)))
    .sort((a, b) => a - b);
  const nextStart = (offset: number): number => starts[countBelow(starts, offset)] ?? Infinity;
  const braces = new Set(
    heads.map((head) => head.index + head[0].length - 1).filter((brace) => nextStart(brace) !== brace),
  );
  if (braces.size === 0) return [];
  // Only the tokens tell a brace from one in a comment or a string.
  const open: number[] = [];
  return text.tokensIn({ start: 0, end: text.bytes.length }).flatMap(({ code, start: at, end }) => {
    if (code === OPEN_BRACE) open.push(at);
    const start = code === CLOSE_BRACE ? open.pop() : undefined;
    if (start === undefined || !braces.has(start) || nextStart(start) < end) return [];
    return { ...regions[0], ...text.spanOf({ start, end }), kind: SKIPPED, count: 0 };
  });
}
