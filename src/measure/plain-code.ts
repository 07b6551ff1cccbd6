import type { FlowGraph } from "../flow/graph.js";
import { firstRunsOf, functionName } from "../gcno/notes.js";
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
  /** Of the function at hand, once it is asked about. False if its source has been edited. */
  private firstRuns: number[] | false | undefined;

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

  /** Forgets the function that `isPlainBlock` was last asked about. */
  nextFunction(): void {
    this.firstRuns = undefined;
  }

  /** The decision may be on any line of a block, so all must be plain. `sources` is as for `LineTable.add`. */
  isPlainBlock(graph: FlowGraph, block: number, sources: Int32Array): boolean {
    const { notes, fn } = graph;
    const { locations } = notes;
    if (sources[fn.source] < 0) return false;
    this.firstRuns ??=
      this.isUnedited(graph, sources[fn.source]) &&
      firstRunsOf(locations, fn.blockCount, fn.locationsStart, fn.locationsEnd);
    if (!this.firstRuns) return false;
    for (
      let at = this.firstRuns[block];
      at < fn.locationsEnd && locations[at] === block;
      at += 3 + locations[at + 2]
    ) {
      const source = sources[locations[at + 1]];
      for (let i = at + 3; i < at + 3 + locations[at + 2]; i++) {
        const line = locations[i] >>> 0;
        // A function's first block also lists the line of its signature.
        if (line !== fn.startLine && (source < 0 || !this.isPlainLine(source, line))) return false;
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
