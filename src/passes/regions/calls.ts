// Mends the regions of a C or C++ function around the calls of macros. As clang writes them, much code that never ran
// would get the count of what is around it, as it does in llvm-cov:
//
//   if (failed)
//     return WRAP(code);    the region ends with the macro's name, so `code` is outside it
//   if (failed)
//     errno = EIO;          a system header's macro has no region, or one without width
import { CODE, EXPANSION, GAP, isEmpty, type Region } from "../../llvm/regions.js";
import { haveSameSpan } from "./lines.js";
import type { Places } from "./places.js";
import type { CodeText } from "./text.js";

/** Adds to `mended` the regions of one file id that count for its lines, each with all of any call at its ends. */
export function addWithWholeCalls(places: Places, file: number, text: CodeText, mended: Region[]): void {
  /** Where the name of the latest macro ends, and its call. Regions are in the order of their starts. */
  let [nameEnd, callEnd] = [-1, -1];
  /** The latest gap. Its count is that of the code at its end, where a region should start. */
  let gap: Region | undefined;
  let latest: Region | undefined;
  const closeGap = (): void => {
    const word = gap && text.wordAt(text.offsetOf(gap.endLine, gap.endColumn));
    if (word && word.end > word.start)
      mended.push({
        ...gap!,
        ...text.spanOf({ start: word.start, end: text.endOfCall(word.end) }),
        kind: CODE,
      });
    gap = undefined;
  };
  for (const region of places.fn.regions) {
    if (region.file !== file || region.kind > GAP || isEmpty(region)) continue;
    const order = gap ? region.line - gap.endLine || region.column - gap.endColumn : -1;
    if (order > 0) closeGap();
    else if (order === 0 && region.kind <= EXPANSION) gap = undefined;
    if (region.kind > EXPANSION) {
      if (region.kind === GAP) gap = region;
      mended.push(region);
      continue;
    }
    // Arms that begin in a macro and end after its call all have that rest as their span. The first is the innermost.
    if (latest?.kind === region.kind && haveSameSpan(latest, region)) continue;
    latest = region;
    const start = text.offsetOf(region.line, region.column);
    const end = text.offsetOf(region.endLine, region.endColumn);
    const whole = { start: start === nameEnd ? callEnd : start, end: text.endOfCall(end) };
    if (region.kind === EXPANSION) [nameEnd, callEnd] = [end, whole.end];
    const count = region.kind === EXPANSION ? Math.max(region.count, places.entriesOf(region)) : region.count;
    if (whole.start === start && whole.end === end && count === region.count) mended.push(region);
    else if (whole.start < whole.end) mended.push({ ...region, ...text.spanOf(whole), count });
  }
  closeGap();
}
