import type { FlowGraph } from "../flow/graph.js";
import { functionName } from "../gcno/notes.js";
import { readTextIfThere } from "../io/text.js";
import { holdsNoDecision, namesFunction } from "../source/statements.js";

interface SourceText {
  lines: string[];
  /** Per line: 0 until it is asked about, 1 if it holds no decision, else 2. */
  verdicts: Uint8Array;
}

/** Tells from C++ sources which blocks branch where the programmer wrote no decision. */
export class PlainCode {
  private readonly texts = new Map<number, SourceText>();

  constructor(private readonly pathOf: (source: number) => string) {}

  /** A quick first test, for the line that a block's branches are shown on. */
  isPlainLine(source: number, line: number): boolean {
    const { lines, verdicts } = this.textOf(source);
    if (line >= verdicts.length) return false;
    verdicts[line] ||= holdsNoDecision(lines, line) ? 1 : 2;
    return verdicts[line] === 1;
  }

  isClosingBrace(source: number, line: number): boolean {
    return /^\s*\}/.test(this.textOf(source).lines[line - 1] ?? "");
  }

  /** The decision may be on any line of a block, so all must be plain. `sources` is as for `LineTable.add`. */
  isPlainBlock(graph: FlowGraph, block: number, sources: Int32Array): boolean {
    const { notes, fn } = graph;
    if (sources[fn.source] < 0 || !this.isUnedited(graph, sources[fn.source])) return false;
    for (let at = fn.locationsStart; at < fn.locationsEnd; at += 3 + notes.locations[at + 2]) {
      if (notes.locations[at] !== block) continue;
      const source = sources[notes.locations[at + 1]];
      for (const line of notes.locations.subarray(at + 3, at + 3 + notes.locations[at + 2])) {
        // A function's first block also lists the line of its signature.
        if (line !== fn.startLine && (source < 0 || !this.isPlainLine(source, line >>> 0))) return false;
      }
    }
    return true;
  }

  /** Lines that have moved since the build prove nothing. */
  private isUnedited({ notes, fn }: FlowGraph, source: number): boolean {
    const first = this.textOf(source).lines[fn.startLine - 1] ?? "";
    const name = functionName(notes, fn);
    return (
      namesFunction(first, name) ||
      /\boperator\b/.test(first) ||
      (name.startsWith("_ZZ") && first.includes("["))
    );
  }

  private textOf(source: number): SourceText {
    let text = this.texts.get(source);
    if (!text) {
      const lines = readTextIfThere(this.pathOf(source))?.split("\n") ?? [];
      this.texts.set(source, (text = { lines, verdicts: new Uint8Array(lines.length + 1) }));
    }
    return text;
  }
}
