import { COMMA, DASH, LF, LOWER_E, UPPER_U } from "../base/ascii.js";
import { encodeName } from "../base/byte-names.js";
import type { Int } from "../base/int.js";
import { writtenBlock } from "../coverage/lcov-marks.js";
import type { FileCoverage, FunctionCoverage } from "../coverage/model.js";
import { totalsOf } from "../coverage/totals.js";
import { ByteWriter, LONGEST_NUMBER, putDigits, snippet } from "./byte-writer.js";
import { asOthersSeeIt, type FileFormat } from "./format.js";
import { branchesForGenhtml, functionsForGenhtml, type ListedSet } from "./lcov-genhtml.js";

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

/** Each piece is one write. */
const PIECE_BYTES = 2 ** 16;

/** Room for the fields of one record. */
const LONGEST_FIELDS = 4 * LONGEST_NUMBER;

const DA = snippet("DA:");
const BRDA = snippet("BRDA:");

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
  const text = (records: string): void => writer.raw(encodeName(records));
  for (const file of files) {
    const { lines, functions, branches, conditions } = totalsOf([file]);
    // genhtml rejects a section with no lines, as a file that is excluded whole would have.
    if (lines.total + functions.total + branches.total === 0) continue;
    const listed = asCounted ? file.functions : functionsForGenhtml(file, extended);
    const functionText = extended ? functionLeaders(listed) : functionRecords(listed);
    text(
      `TN:${oneLine(testName)}\nSF:${oneLine(file.path)}\n${functionText}FNF:${functions.total}\nFNH:${functions.covered}\n`,
    );
    writeBranches(writer, asCounted ? file.branches : branchesForGenhtml(file, extended), extended);
    text(`BRF:${branches.total}\nBRH:${branches.covered}\n`);
    if (extended && conditions.total > 0)
      text(`${conditionRecords(file)}MCF:${conditions.total}\nMCH:${conditions.covered}\n`);
    writeLines(writer, file);
    text(`LF:${lines.total}\nLH:${lines.covered}\nend_of_record\n`);
    if (writer.length >= PIECE_BYTES) yield writer.take();
  }
  yield writer.take();
}

function writeLines(writer: ByteWriter, { lines: { numbers, counts } }: FileCoverage): void {
  for (let i = 0; i < numbers.length; i++) {
    writer.put(DA);
    writer.reserve(LONGEST_FIELDS);
    const { bytes } = writer;
    writer.length = putField(bytes, putField(bytes, writer.length, numbers[i], COMMA), counts[i], LF);
  }
}

/** Writes a number and the byte that ends it, and gives the position after them. */
function putField(bytes: Buffer, at: Int, value: number, ending: number): Int {
  return putByte(bytes, putDigits(bytes, at, value), ending);
}

function putByte(bytes: Buffer, at: Int, byte: number): Int {
  bytes[at] = byte;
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
  let block = 0;
  for (let at = 0; at < branches.length; at++) {
    const { line, counts, throws, movedBlock, isUncounted } = branches[at];
    block = at > 0 && branches[at - 1].line === line ? block + 1 : 0;
    for (let i = 0; i < counts.length; i++) {
      writer.put(BRDA);
      writer.reserve(LONGEST_FIELDS);
      const { bytes } = writer;
      let end = putField(bytes, writer.length, line, COMMA);
      if (extended && throws.includes(i)) end = putByte(bytes, end, LOWER_E);
      if (isUncounted) end = putByte(bytes, end, UPPER_U);
      end = putField(
        bytes,
        putField(bytes, end, movedBlock ?? writtenBlock(branches[at], block), COMMA),
        i,
        COMMA,
      );
      const count = counts[i];
      end = count === null ? putByte(bytes, end, DASH) : putDigits(bytes, end, count);
      writer.length = putByte(bytes, end, LF);
    }
  }
}

function conditionRecords({ conditions }: FileCoverage): string {
  const records = conditions.flatMap(({ line, coveredTrue, coveredFalse, unreachable }) =>
    coveredTrue.map((covered, term) => {
      const record = (sense: string, taken: boolean): string => {
        const mark = unreachable?.includes(2 * term + Number(sense === "f")) ? "U" : "";
        return `MCDC:${line},${mark}${coveredTrue.length},${sense},${Number(taken && !mark)},${term},${term}\n`;
      };
      return record("t", covered) + record("f", coveredFalse[term]);
    }),
  );
  return records.join("");
}
