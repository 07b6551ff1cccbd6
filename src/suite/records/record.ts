// What one run of one test left behind, and the file that holds it:
//
//   tsgcov test record 2\n     the format and its version
//   {…}\n                      a `TestRun`, with the sizes of the parts that follow
//   gzip, gzip, gzip           the lines that ran, the branches that were taken, and the counters
//
// A question mostly concerns one source, so the first two parts have a row for each source, which is parsed only when
// asked for. A row holds the differences between its ascending numbers, since those compress far better.
// Version 1 has no counters, and its snapshot has no objects.
import { gunzipSync, gzipSync } from "node:zlib";
import * as v from "valibot";
import { ZERO } from "../../base/ascii.js";
import { FormatError } from "../../base/error.js";
import { MAX_RECORD_BYTES, tooLarge } from "../../base/limits.js";
import type { SuiteTest } from "../../coverage/model.js";
import { errorCode } from "../../io/errors.js";
import { readJson, type Schema, shaped, wholeNumber, word } from "../../io/json.js";
import { type UnitCounters, packCounters, unpackCounters } from "./counters.js";

const FORMAT = "tsgcov test record ";
const VERSION = 2;
/** The limit for a record's lines, and for its branches, once unpacked. It is enough for several million of each. */
const MAX_ROWS_BYTES = MAX_RECORD_BYTES / 4;
/** A record keeps its lines unpacked only if they are at most so many times its size on disk. */
const MOST_KEPT_PER_BYTE = 50;

export type TestOutcome = Exclude<SuiteTest["outcome"], "not run">;

/** Paths are relative to the build folder. */
export interface TestRun {
  name: string;
  /** Whether it came from the build's runner, rather than from `--name`. */
  listed: boolean;
  /** A hash of its command and settings. */
  definition: string;
  outcome: TestOutcome;
  milliseconds: number;
  /** When the command that ran it started, and when the test was recorded, in milliseconds since 1970. */
  started: number;
  recorded: number;
  /** The key of the project's files at the time: a `Snapshot`. */
  snapshot: string;
  /** The key of the objects in the programs that it ran: a list of keys of `LinkedObject`s. */
  objects: string;
  /** Whether it ran code whose source had been edited since it was compiled. */
  outdated: boolean;
  /** Whether some counts were written past the test's own folder, so that it may have run more than is known. */
  incomplete: boolean;
  /** Whether its programs can run a function and leave no count of it, as a child that aborts does. */
  hidesCalls: boolean;
  /** Whether it left a server running, whose counts then depend on the tests that came after it. */
  serves: boolean;
}

/** What a test ran. Each list is of one source, and ascending. */
export interface Reached {
  lines: Map<string, number[]>;
  /** Numbers that are the same in each test that takes the branch. */
  branches: Map<string, number[]>;
}

const time = wholeNumber(0, Number.MAX_SAFE_INTEGER);
const heading: Schema<{ run: TestRun; sizes: number[] }> = v.object({
  run: v.object({
    name: v.string(),
    listed: v.boolean(),
    definition: v.string(),
    outcome: v.picklist(["passed", "failed", "skipped"]),
    milliseconds: time,
    started: time,
    recorded: time,
    snapshot: v.string(),
    objects: v.string(),
    outdated: v.boolean(),
    incomplete: v.boolean(),
    hidesCalls: v.optional(v.boolean(), true),
    serves: v.optional(v.boolean(), false),
  }),
  sizes: v.array(word),
});

export function encodeRecord(
  run: TestRun,
  { lines, branches }: Reached,
  counters: readonly UnitCounters[],
): Buffer {
  const rowOf = ([path, all]: [string, number[]]): string =>
    rowStart(path) + JSON.stringify(all.map((number, i) => (i > 0 ? number - all[i - 1] : number)));
  const texts = [lines, branches].map((lists) => [...lists].map(rowOf).join(""));
  const parts = [...texts, packCounters(counters)].map(pack);
  const head = JSON.stringify({ run, sizes: parts.map(({ length }) => length) });
  return Buffer.concat([Buffer.from(`${FORMAT}${VERSION}\n${head}\n`), ...parts]);
}

function rowStart(path: string): string {
  return `\n${JSON.stringify(path)}\t`;
}

/** One source's line, with its path as JSON. */
const ROW = /\n"(?:[ !#-[\]-\uffff]|\\["\\bfnrt]|\\u[\da-f]{4}){0,4096}"\t\[[\d,]*\]/gy;

export class TestRecord {
  readonly run: TestRun;
  /** False for a test that left no counts. */
  readonly ranCode: boolean;
  private readonly keptRows: string | undefined;
  private readonly parts: Buffer[] = [];

  /** Throws a `FormatError`, as do its methods. */
  constructor(
    readonly bytes: Buffer,
    private readonly file: string,
  ) {
    const formatEnd = bytes.indexOf("\n");
    const headEnd = bytes.indexOf("\n", formatEnd + 1);
    const format = bytes.toString("latin1", 0, Math.min(Math.max(formatEnd, 0), 40));
    if (!format.startsWith(FORMAT) || headEnd < 0) throw new FormatError(file, "not a test record");
    const version = format.slice(FORMAT.length);
    if (version !== "1" && version !== "2")
      throw new FormatError(file, `format version ${version}; this tsgcov reads 1 and ${VERSION}`);
    const { run, sizes } = readJson(bytes.toString("utf8", formatEnd, headEnd), file, (json) =>
      shaped(heading, json),
    );
    let end = headEnd + 1;
    for (const size of sizes.slice(0, 3)) this.parts.push(bytes.subarray(end, (end += size)));
    if (end !== bytes.length || sizes.length !== (version === "1" ? 2 : 3))
      throw new FormatError(file, "its length is not what it says");
    this.run = run;
    const rows = this.rowsIn(this.parts[0]);
    this.ranCode = rows !== "";
    // All records of a build are open at once, so their memory must follow their size on disk.
    this.keptRows = rows.length <= MOST_KEPT_PER_BYTE * bytes.length ? rows : undefined;
  }

  /** False in version 1. */
  get hasCounters(): boolean {
    return this.parts.length > 2;
  }

  /** The lines of one source that ran, ascending. */
  linesOf(path: string): number[] {
    const start = rowStart(path);
    const rows = this.lineRows;
    const at = rows.indexOf(start);
    return at < 0 ? [] : numbersIn(rows.slice(at + start.length, rows.indexOf("]", at + start.length) + 1));
  }

  lines(): Reached["lines"] {
    return listsOf(this.lineRows);
  }

  reached(): Reached {
    return { lines: this.lines(), branches: listsOf(this.rowsIn(this.parts[1])) };
  }

  counters(): UnitCounters[] {
    const counters = this.hasCounters ? unpackCounters(unpack(this.parts[2], this.file)) : [];
    if (!counters) throw damaged(this.file);
    return counters;
  }

  private get lineRows(): string {
    return this.keptRows ?? this.rowsIn(this.parts[0]);
  }

  private rowsIn(part: Buffer): string {
    const text = unpack(part, this.file, MAX_ROWS_BYTES).toString();
    if (text.replace(ROW, "") !== "") throw damaged(this.file);
    return text;
  }
}

export function pack(content: Uint8Array | string): Buffer {
  // Most parts are small, and setting up zlib's usual tables would take longer than compressing them.
  const small = content.length < 2 ** 14 && { memLevel: 4, windowBits: 12, chunkSize: 2 ** 12 };
  return gzipSync(content, { level: 1, ...small });
}

/** Throws a `FormatError`. */
export function unpack(packed: Buffer, file: string, limit = MAX_RECORD_BYTES): Buffer {
  try {
    return gunzipSync(packed, { maxOutputLength: limit });
  } catch (error) {
    throw errorCode(error) === "ERR_BUFFER_TOO_LARGE" ? tooLarge(file, limit) : damaged(file);
  }
}

function damaged(file: string): FormatError {
  return new FormatError(file, "its contents are damaged");
}

function listsOf(text: string): Map<string, number[]> {
  const rows = text
    .split("\n")
    .slice(1)
    .map((row) => row.split("\t"));
  return new Map(rows.map(([path, steps]) => [JSON.parse(path) as string, numbersIn(steps)]));
}

/** The running sums of a list of steps, such as `[3,1,896]`. */
function numbersIn(steps: string): number[] {
  const numbers: number[] = [];
  for (let at = 1, step = 0, sum = 0; at < steps.length && steps.length > 2; at++) {
    const digit = steps.charCodeAt(at) - ZERO;
    if (digit >= 0 && digit <= 9) step = 10 * step + digit;
    else {
      if (step > 0 || numbers.length === 0) numbers.push((sum += step));
      step = 0;
    }
  }
  return numbers;
}
