import { utf16Order } from "../io/text.js";
import { type Language, scanComments } from "./comments.js";

/** First and last line. */
export type LineRange = [number, number];

/** What the markers of one source exclude. */
export interface Markers {
  lines: LineRange[];
  branches: LineRange[];
  exceptionBranches: LineRange[];
  /** The lines of the markers that exclude the function around them. */
  functions: number[];
  unmatched: { line: number; marker: string }[];
}

const MARKER = /\b(?:LCOV|GCOVR|GCOV)_EXCL_(?:(BR_|EXCEPTION_BR_|)(LINE|START|STOP)|FUNCTION)\b/g;
const TARGETS = { "": "lines", BR_: "branches", EXCEPTION_BR_: "exceptionBranches" } as const;
type Target = (typeof TARGETS)[keyof typeof TARGETS];

/** A byte search that rules out most sources before they are decoded. */
export function mayHoldMarkers(bytes: Buffer): boolean {
  // It starts with the rarest letter, which the search looks for first.
  return bytes.includes("XCL_", 0, "latin1") || utf16Order(bytes) !== undefined;
}

/** Finds lcov's and gcovr's markers in real comments. A region holds its START line, but not its STOP line. */
export function findMarkers(text: string, language: Language): Markers {
  const markers: Markers = { lines: [], branches: [], exceptionBranches: [], functions: [], unmatched: [] };
  const open: Record<Target, Markers["unmatched"]> = { lines: [], branches: [], exceptionBranches: [] };
  scanComments(text, language, (comment) => {
    for (const { 0: marker, 1: prefix, 2: kind, index } of comment.text.matchAll(MARKER)) {
      const line = comment.line + comment.text.slice(0, index).split("\n").length - 1;
      const target = TARGETS[prefix as keyof typeof TARGETS];
      if (kind === undefined) markers.functions.push(line);
      else if (kind === "LINE") markers[target].push([line, line]);
      else if (kind === "START") open[target].push({ line, marker });
      else {
        const start = open[target].pop();
        if (start) markers[target].push([start.line, Math.max(start.line, line - 1)]);
        else markers.unmatched.push({ line, marker });
      }
    }
  });
  markers.unmatched.push(...Object.values(open).flat());
  return markers;
}
