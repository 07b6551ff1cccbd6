// Finds where a run of expanded tokens is written, so that a condition inside a macro can be quoted.
import type { SourceText } from "../store.js";
import { withoutSplices } from "./lexer.js";
import type { Token } from "./token.js";

export interface Spelling {
  /** On one line. */
  text: string;
  /** The macro whose definition holds that text. Undefined where the source itself does. */
  macro: string | undefined;
}

/** The tokens from `first` to `last`, as they are written in the innermost place that holds them all. */
export function spell(source: SourceText, first: Token, last: Token): Spelling {
  for (;;) {
    const [a, b] = [first.origin, last.origin];
    if (!a && !b) return { text: oneLine(source.bytes, first.start, last.end), macro: undefined };
    if (a && b && a.expansion === b.expansion) {
      if (a.index === b.index && a.argument && b.argument) [first, last] = [a.argument, b.argument];
      else {
        const { name, body, bytes } = a.expansion.macro;
        return { text: oneLine(bytes, body[a.index].start, body[b.index].end), macro: name };
      }
    }
    // A call that was expanded later lies within the other, or beside it. The whole call stands for its token.
    else if ((a?.expansion.number ?? -1) > (b?.expansion.number ?? -1)) first = a!.expansion.first;
    else last = b!.expansion.last;
  }
}

function oneLine(bytes: Buffer, start: number, end: number): string {
  return withoutSplices(bytes.toString("utf8", start, end)).replace(/\s+/g, " ");
}
