// Reads the comments by which lcov's and gcovr's users leave code out.
import { encodeName, hasEscapedBytes } from "../base/byte-names.js";
import { decodeText } from "../io/text.js";
import { commentsOf, placeFinder, syntaxesOf } from "./comments.js";

/** First and last line. */
export type LineRange = [number, number];

/** What the markers of one source exclude. */
export interface Markers {
  lines: LineRange[];
  branches: LineRange[];
  exceptionBranches: LineRange[];
  /** Lines that are said never to run. */
  unreachable: LineRange[];
  /** Lines whose incoming branches do not count. */
  branchTargets: LineRange[];
  /** The lines of the markers that exclude the function around them. */
  functions: number[];
  /** The lines of the markers that exclude the branches of the function around them. */
  functionBranches: number[];
  /** Lines where `missed` of `total` branches are said never to be taken. */
  neverTaken: { line: number; missed: number; total: number }[];
  /** Each marker that has an effect, or each pair, with the text after it. */
  written: WrittenMarker[];
  /** Markers that have no effect, and why. */
  faults: { line: number; detail: string }[];
}

export interface WrittenMarker {
  /** The list of `Markers` that it adds to. */
  list: Exclude<keyof Markers, "written" | "faults">;
  line: number;
  endLine: number;
  /** What follows it in its comment, on the same line. */
  reason: string;
}

/** The markers that come as LINE, START and STOP, by how their names begin. */
const FAMILIES = {
  EXCL: "lines",
  EXCL_BR: "branches",
  EXCL_EXCEPTION_BR: "exceptionBranches",
  UNREACHABLE: "unreachable",
} as const;
type Family = keyof typeof FAMILIES;
const PARTS = ["LINE", "START", "STOP"] as const;

const SINGLE_MARKERS = new Map<string, "functions" | "functionBranches" | "branchTargets" | "neverTaken">([
  ["EXCL_FUNCTION", "functions"],
  ["EXCL_BR_FUNCTION", "functionBranches"],
  ["EXCL_BR_SOURCE", "branchTargets"],
  ["EXCL_BR_WITHOUT_HIT", "neverTaken"],
]);

/** A marker's name without its prefix, such as `EXCL_START`. These are the ones that lcov lets a user replace. */
export type MarkerName = `${Family}_${(typeof PARTS)[number]}`;
export const MARKER_NAMES = Object.keys(FAMILIES).flatMap((family) =>
  PARTS.map((part) => `${family}_${part}` as MarkerName),
);

/** Markers of the user's own. */
export interface MarkerOptions {
  /** Each pattern takes the place of the usual marker of that name. As in lcov, it may match code too. */
  marker?: readonly { name: MarkerName; pattern: RegExp }[];
  /** Takes the place of `LCOV`, `GCOVR` and `GCOV`. */
  markerPrefix?: RegExp;
  /** Of sources that are not UTF-8. It decides only how a marker's reason reads, and never what is left out. */
  sourceEncoding?: string;
}

/** One marker in a source. */
interface FoundMarker {
  offset: number;
  name: string;
  /** As it is written. */
  text: string;
  reason: string;
}

/** A byte search that rules out most sources before they are decoded. */
export function mayHoldMarkers(bytes: Buffer, { marker, markerPrefix }: MarkerOptions = {}): boolean {
  if (marker?.length || markerPrefix) return true;
  // These parts of the markers start with a rare letter, which makes the search quick.
  return bytes.includes("XCL", 0, "latin1") || bytes.includes("V_UNREACH", 0, "latin1");
}

/** Finds the markers in a source's real comments. A region holds its START line, but not its STOP line. */
export function findMarkers(text: string, path: string, options: MarkerOptions = {}): Markers {
  const markers: Markers = {
    lines: [],
    branches: [],
    exceptionBranches: [],
    unreachable: [],
    branchTargets: [],
    functions: [],
    functionBranches: [],
    neverTaken: [],
    written: [],
    faults: [],
  };
  const open = new Map(
    Object.keys(FAMILIES).map((family) => [family, [] as (FoundMarker & { line: number })[]]),
  );
  const placeOf = placeFinder(text);
  const all = withReasons(usualMarkers(text, options), ownMarkers(text, options), text, path, options);
  for (const found of all) {
    const { line } = placeOf(found.offset);
    const [, family, part] = /^(.*)_(LINE|START|STOP)$/.exec(found.name) ?? [];
    const starts = open.get(family);
    if (!starts) {
      addSingleMarker(markers, found, line);
      continue;
    }
    const list = FAMILIES[family as Family];
    const start = part === "STOP" ? starts.pop() : { ...found, line };
    if (!start) markers.faults.push({ line, detail: `${found.text} has no START` });
    else if (part === "START") starts.push(start);
    else {
      const endLine = Math.max(start.line, line - 1);
      markers[list].push([start.line, endLine]);
      markers.written.push({ list, line: start.line, endLine, reason: start.reason || found.reason });
    }
  }
  for (const start of [...open.values()].flat())
    markers.faults.push({ line: start.line, detail: `${start.text} has no STOP` });
  return markers;
}

/** Adds a marker that is not a LINE, START or STOP. */
function addSingleMarker(markers: Markers, { name, text, reason }: FoundMarker, line: number): void {
  const list = SINGLE_MARKERS.get(name);
  if (!list) return void markers.faults.push({ line, detail: `${text} is not a marker that tsgcov knows` });
  if (list === "neverTaken") {
    const [, missed, total] = /:\s*(\d+)\/(\d+)$/.exec(text) ?? [];
    if (!total)
      return void markers.faults.push({ line, detail: `${text} must be followed by ": MISSED/TOTAL"` });
    markers.neverTaken.push({ line, missed: Number(missed), total: Number(total) });
  } else if (list === "branchTargets") markers.branchTargets.push([line, line]);
  else markers[list].push(line);
  markers.written.push({ list, line, endLine: line, reason });
}

/** More characters of a comment than this are not kept as a reason. Each takes up to four bytes. */
const LONGEST_REASON = 200;
const LONGEST_REASON_BYTES = 4 * LONGEST_REASON;

/** The words that follow a marker on its line, without the punctuation and further markers that come before them. */
function reasonIn(restOfComment: string, encoding: string | undefined): string {
  const [line] = restOfComment.split("\n", 1);
  return decodeText(encodeName(line), encoding)
    .slice(0, LONGEST_REASON)
    .replace(/^(?:[\s:,;-]|\/\/|\w+_(?:EXCL|UNREACHABLE)_\w+)+|\*+\/$/g, "")
    .trim();
}

/**
 * The markers in the order of the text, with their reasons. A `usual` marker counts only in a comment. The user's `own`
 * count anywhere, but have a reason only in a comment.
 */
function withReasons(
  usual: FoundMarker[],
  own: FoundMarker[],
  text: string,
  path: string,
  { sourceEncoding }: MarkerOptions,
): FoundMarker[] {
  const all = usual.concat(own).sort((a, b) => a.offset - b.offset);
  const kept = new Set(own);
  // A project may mix sources in its stated encoding with others in Unicode, which are decoded already.
  const encoding = hasEscapedBytes(text) ? sourceEncoding : undefined;
  for (const syntax of all.length > 0 ? syntaxesOf(path, text) : []) {
    let next = 0;
    for (const [start, end] of commentsOf(text, syntax)) {
      for (; next < all.length && all[next].offset < end; next++) {
        const found = all[next];
        if (found.offset < start) continue;
        kept.add(found);
        const from = found.offset + found.text.length;
        found.reason ||= reasonIn(text.slice(from, Math.min(end, from + LONGEST_REASON_BYTES)), encoding);
      }
      if (next === all.length) break;
    }
  }
  return all.filter((found) => kept.has(found));
}

/** Every word that has the form of a marker, also unknown ones and those outside comments. */
function usualMarkers(text: string, { marker = [], markerPrefix }: MarkerOptions): FoundMarker[] {
  const prefix = markerPrefix?.source ?? "LCOV|GCOVR|GCOV";
  const name = String.raw`(?:EXCL(?:UDE)?|UNREACHABLE)_[A-Z]\w{0,40}`;
  const form = new RegExp(String.raw`(?<!\w)(?:${prefix})_(?<name>${name})(?::[ \t]*\d+/\d+)?`, "g");
  const replaced = new Set<string>(marker.map(({ name }) => name));
  return Array.from(text.matchAll(form), (match) => ({
    offset: match.index,
    name: match.groups!.name,
    text: match[0],
    reason: "",
  })).filter(({ name }) => !replaced.has(name));
}

/** The matches of the user's own patterns: at most one for each marker's name on a line. */
function ownMarkers(text: string, { marker = [] }: MarkerOptions): FoundMarker[] {
  const found: FoundMarker[] = [];
  if (marker.length === 0) return found;
  // Without the flags that would make a pattern remember where it last matched.
  const patterns = marker.map(({ pattern }) => new RegExp(pattern, pattern.flags.replace(/[gy]/g, "")));
  let lineStart = 0;
  for (const line of text.split("\n")) {
    const matched = new Set<MarkerName>();
    for (const [i, { name }] of marker.entries()) {
      const match = matched.has(name) ? null : patterns[i].exec(line);
      if (!match) continue;
      matched.add(name);
      found.push({ offset: lineStart + match.index, name, text: match[0], reason: "" });
    }
    lineStart += line.length + 1;
  }
  return found;
}
