// What one run of one test left behind, and the file that holds it:
//
//   tsgcov test record 1\n     the format and its version
//   {…}\n                      a `TestRun`, with the sizes of the two parts that follow
//   gzip, gzip                 the lines that ran, and the branches that were taken
//
// A question mostly concerns one source, so each part has a line for each source, parsed only when asked for. It
// holds the steps between the numbers, which repeat, and so compress, where the numbers do not.
import { gunzipSync, gzipSync } from "node:zlib";
import { FormatError } from "../../base/error.js";
import * as is from "../../io/fields.js";

const FORMAT = "tsgcov test record ";
const VERSION = 1;

export type TestOutcome = "passed" | "failed" | "skipped";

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
}

/** By source, ascending. */
export interface Reached {
  lines: Map<string, number[]>;
  /** Numbers that are the same in each test that takes the branch. */
  branches: Map<string, number[]>;
}

const time = is.integer(0, Number.MAX_SAFE_INTEGER);
const heading = is.object<{ run: TestRun; sizes: number[] }>({
  run: is.object<TestRun>({
    name: is.text,
    listed: is.flag,
    definition: is.text,
    outcome: is.oneOf("passed", "failed", "skipped"),
    milliseconds: time,
    started: time,
    recorded: time,
    snapshot: is.text,
    objects: is.text,
    outdated: is.flag,
    incomplete: is.flag,
  }),
  sizes: is.list(is.word),
});

export function encodeRecord(run: TestRun, { lines, branches }: Reached): Buffer {
  const rowOf = ([path, all]: [string, number[]]): string =>
    rowStart(path) + JSON.stringify(all.map((number, i) => (i > 0 ? number - all[i - 1] : number)));
  const parts = [lines, branches].map((lists) => gzipSync([...lists].map(rowOf).join(""), { level: 1 }));
  const head = JSON.stringify(heading.write({ run, sizes: parts.map(({ length }) => length) }));
  return Buffer.concat([Buffer.from(`${FORMAT}${VERSION}\n${head}\n`), ...parts]);
}

function rowStart(path: string): string {
  return `\n${JSON.stringify(path)}\t`;
}

export class TestRecord {
  readonly run: TestRun;
  private readonly lineRows: string;
  private readonly packedBranches: Buffer;

  /** Throws a `FormatError`. */
  constructor(
    bytes: Buffer,
    private readonly file: string,
  ) {
    const formatEnd = bytes.indexOf("\n");
    const headEnd = bytes.indexOf("\n", formatEnd + 1);
    const format = bytes.toString("latin1", 0, Math.min(Math.max(formatEnd, 0), 40));
    if (!format.startsWith(FORMAT) || headEnd < 0) throw new FormatError(file, "not a test record");
    if (format !== `${FORMAT}${VERSION}`)
      throw new FormatError(
        file,
        `format version ${format.slice(FORMAT.length)}; this tsgcov reads ${VERSION}`,
      );
    const { run, sizes } = is.readJson(bytes.toString("utf8", formatEnd, headEnd), file, (json) =>
      heading.read(json),
    );
    const linesEnd = headEnd + 1 + sizes[0];
    if (linesEnd + sizes[1] !== bytes.length) throw new FormatError(file, "its length is not what it says");
    this.run = run;
    this.lineRows = this.unpack(bytes.subarray(headEnd + 1, linesEnd));
    this.packedBranches = bytes.subarray(linesEnd);
  }

  /** False for a test that left no counts. */
  get ranCode(): boolean {
    return this.lineRows !== "";
  }

  /** The lines of one source that ran, ascending. */
  linesOf(path: string): number[] {
    const start = rowStart(path);
    const at = this.lineRows.indexOf(start);
    if (at < 0) return [];
    const list = this.lineRows.slice(at + start.length, this.lineRows.indexOf("]", at + start.length) + 1);
    return runningSums(JSON.parse(list) as number[]);
  }

  lines(): Reached["lines"] {
    return listsOf(this.lineRows);
  }

  /** Throws a `FormatError`. */
  reached(): Reached {
    return { lines: this.lines(), branches: listsOf(this.unpack(this.packedBranches)) };
  }

  private unpack(packed: Buffer): string {
    try {
      return gunzipSync(packed).toString();
    } catch {
      throw new FormatError(this.file, "its contents are damaged");
    }
  }
}

function listsOf(text: string): Map<string, number[]> {
  const rows = text
    .split("\n")
    .slice(1)
    .map((row) => JSON.parse(`[${row.replace("\t", ",")}]`) as [string, number[]]);
  return new Map(rows.map(([path, steps]) => [path, runningSums(steps)]));
}

function runningSums(steps: number[]): number[] {
  for (let i = 1; i < steps.length; i++) steps[i] += steps[i - 1];
  return steps;
}
