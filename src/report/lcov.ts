/** lcov's tracefiles. They are written as bytes, since they have a record for every line and branch. */
import { COMMA, DASH, LF, LOWER_E, UPPER_U } from "../base/ascii.js";
import { encodeName, hasEscapedBytes } from "../base/byte-names.js";
import { writtenBlock } from "../coverage/lcov-marks.js";
import { emptyFile, type FileCoverage, type FunctionCoverage, type LineCounts } from "../coverage/model.js";
import { totalsOf } from "../coverage/totals.js";
import { ByteWriter, LONGEST_NUMBER, putDigits, putSnippet, type Snippet, snippet } from "./byte-writer.js";
import { asOthersSeeIt, type FileFormat } from "./format.js";
import { branchesForGenhtml, functionsForGenhtml, type ListedSet, STAND_IN_BLOCK } from "./lcov-genhtml.js";

/** What every reader of lcov takes. */
export const lcov: FileFormat = {
  fileName: "lcov.info",
  countsOnly: true,
  render: ({ coverage, raw }) => lcovText(asOthersSeeIt(coverage).files, { asCounted: raw }),
};

/** lcov 2's dialect, which adds end lines, exception marks and conditions, and which older readers reject. */
export const lcov2: FileFormat = {
  fileName: "lcov2.info",
  countsOnly: true,
  render: ({ coverage, raw }) => lcovText(asOthersSeeIt(coverage).files, { extended: true, asCounted: raw }),
};

/** Room for a record of numbers. */
const LONGEST_RECORD = 5 * LONGEST_NUMBER;

const DA = snippet("DA:");
const BRDA = snippet("BRDA:");
const SECTION_END = snippet("end_of_record\n");
/** The records for how many were found, and how many hit. */
const FUNCTION_TALLY = ["FNF:", "FNH:"].map(snippet);
const BRANCH_TALLY = ["BRF:", "BRH:"].map(snippet);
const LINE_TALLY = ["LF:", "LH:"].map(snippet);

export interface LcovOptions {
  /** Writes lcov 2's dialect. */
  extended?: boolean;
  /** Leaves every record on its own line, also those that genhtml would reject there. */
  asCounted?: boolean;
  /** The `TN` of each section. */
  testName?: string;
}

export function* lcovText(files: readonly FileCoverage[], options: LcovOptions = {}): Generator<Uint8Array> {
  const { extended = false, asCounted = false, testName = "" } = options;
  const writer = new ByteWriter();
  for (const file of files) {
    const { lines, functions, branches } = file;
    // genhtml rejects a section with no lines, as a file that is excluded whole would have.
    if (lines.numbers.length + functions.length === 0 && branches.every(({ counts }) => counts.length === 0))
      continue;
    const listed = asCounted ? functions : functionsForGenhtml(file, extended);
    const functionText = extended ? functionLeaders(listed) : functionRecords(listed);
    writeText(writer, `TN:${oneLine(testName)}\nSF:${oneLine(file.path)}\n${functionText}`);
    writeTally(writer, FUNCTION_TALLY, functions.length, functions.filter(({ count }) => count > 0).length);
    writeBranches(writer, asCounted ? branches : branchesForGenhtml(file, extended), extended);
    if (extended && file.conditions.length > 0) writeText(writer, conditionRecords(file));
    writeLines(writer, lines);
    writer.put(SECTION_END);
    if (writer.isWorthWriting) yield writer.take();
  }
  yield writer.take();
}

/** Names keep the bytes that they had, also where those are not UTF-8. */
function writeText(writer: ByteWriter, records: string): void {
  if (hasEscapedBytes(records)) writer.raw(encodeName(records));
  else writer.text(records);
}

function writeTally(writer: ByteWriter, [found, hit]: Snippet[], total: number, covered: number): void {
  writer.reserve(LONGEST_RECORD);
  const { view } = writer;
  const middle = putField(view, putSnippet(view, writer.length, found), total, LF);
  writer.length = putField(view, putSnippet(view, middle, hit), covered, LF);
}

function writeLines(writer: ByteWriter, { numbers, counts }: LineCounts): void {
  let covered = 0;
  for (let i = 0; i < numbers.length; i++) {
    const count = counts[i];
    if (count > 0) covered++;
    writer.reserve(LONGEST_RECORD);
    const { view } = writer;
    writer.length = putField(
      view,
      putField(view, putSnippet(view, writer.length, DA), numbers[i], COMMA),
      count,
      LF,
    );
  }
  writeTally(writer, LINE_TALLY, numbers.length, covered);
}

/** Writes a number and the byte that ends it, and gives the position after them. */
function putField(view: DataView, at: number, value: number, ending: number): number {
  return putByte(view, putDigits(view, at, value), ending);
}

function putByte(view: DataView, at: number, byte: number): number {
  view.setUint8(at, byte);
  return (at + 1) | 0;
}

/** The format has no escapes, and a line end in a name would start a record of the name's choosing. */
function oneLine(name: string): string {
  return name.replace(/[\r\n]/g, "?");
}

function functionRecords(functions: readonly FunctionCoverage[]): string {
  let places = "";
  let calls = "";
  for (const { line, count, name } of functions) {
    const written = oneLine(name);
    places += `FN:${line},${written}\n`;
    calls += `FNDA:${count},${written}\n`;
  }
  return places + calls;
}

function functionLeaders(functions: readonly FunctionCoverage[]): string {
  return functions
    .map(
      ({ line, endLine, count, name }, i) =>
        `FNL:${i},${line}${endLine ? `,${endLine}` : ""}\nFNA:${i},${count},${oneLine(name)}\n`,
    )
    .join("");
}

/** Each set on a line is a block, numbered from 0. */
function writeBranches(writer: ByteWriter, branches: readonly ListedSet[], extended: boolean): void {
  let position = 0;
  let total = 0;
  let covered = 0;
  for (let at = 0; at < branches.length; at++) {
    const set = branches[at];
    const { line, counts } = set;
    position = at > 0 && branches[at - 1].line === line ? position + 1 : 0;
    const block = set.listedBlock ?? writtenBlock(set, position);
    const isStandIn = block === STAND_IN_BLOCK;
    for (let i = 0; i < counts.length; i++) {
      const count = counts[i];
      writer.reserve(LONGEST_RECORD);
      const { view } = writer;
      let end = putField(view, putSnippet(view, writer.length, BRDA), line, COMMA);
      if (extended && set.throws.includes(i)) end = putByte(view, end, LOWER_E);
      // lcov 2.5 leaves a branch with this mark out of its figures. Earlier versions cannot read it.
      if (isStandIn) end = putByte(view, end, UPPER_U);
      if (count && !isStandIn) covered++;
      end = putField(view, putField(view, end, block, COMMA), i, COMMA);
      writer.length = putByte(
        view,
        count === null ? putByte(view, end, DASH) : putDigits(view, end, count),
        LF,
      );
    }
    if (!isStandIn) total += counts.length;
  }
  writeTally(writer, BRANCH_TALLY, total, covered);
}

function conditionRecords({ conditions }: FileCoverage): string {
  const { total, covered } = totalsOf([{ ...emptyFile(""), conditions }]).conditions;
  if (total === 0) return "";
  const records = conditions.flatMap(({ line, coveredTrue, coveredFalse, unreachable }) =>
    coveredTrue.map((hasTrue, term) => {
      const record = (sense: string, taken: boolean): string => {
        const mark = unreachable?.includes(2 * term + Number(sense === "f")) ? "U" : "";
        return `MCDC:${line},${mark}${coveredTrue.length},${sense},${Number(taken && !mark)},${term},${term}\n`;
      };
      return record("t", hasTrue) + record("f", coveredFalse[term]);
    }),
  );
  return `${records.join("")}MCF:${total}\nMCH:${covered}\n`;
}
