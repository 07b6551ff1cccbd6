import type { FileCoverage } from "../coverage/model.js";
import { totalsOf } from "../coverage/totals.js";
import type { FileFormat } from "./format.js";

/** What every reader of lcov takes. */
export const lcov: FileFormat = {
  fileName: "lcov.info",
  render: ({ coverage }) => sections(coverage.files, false),
};

/** lcov 2's dialect, which adds end lines, exception marks and conditions, and which older readers reject. */
export const lcov2: FileFormat = {
  fileName: "lcov2.info",
  render: ({ coverage }) => sections(coverage.files, true),
};

function* sections(files: readonly FileCoverage[], extended: boolean): Generator<string> {
  // genhtml rejects a section with no lines, as a file that is excluded whole would have.
  for (const file of files)
    if (file.lines.numbers.length + file.functions.length + file.branches.length > 0)
      yield section(file, extended);
}

function section(file: FileCoverage, extended: boolean): string {
  const { lines, functions, branches, conditions } = totalsOf([file]);
  let text = `TN:\nSF:${oneLine(file.path)}\n`;
  text += extended ? functionLeaders(file) : functionRecords(file);
  text += `FNF:${functions.total}\nFNH:${functions.covered}\n`;
  text += `${branchRecords(file, extended)}BRF:${branches.total}\nBRH:${branches.covered}\n`;
  if (extended && conditions.total > 0)
    text += `${conditionRecords(file)}MCF:${conditions.total}\nMCH:${conditions.covered}\n`;
  const { numbers, counts } = file.lines;
  for (let i = 0; i < numbers.length; i++) text += `DA:${numbers[i]},${counts[i]}\n`;
  return `${text}LF:${lines.total}\nLH:${lines.covered}\nend_of_record\n`;
}

/** The format has no escapes, and a line end in a name would start a record of the name's choosing. */
function oneLine(name: string): string {
  return name.replace(/[\r\n]/g, "?");
}

function functionRecords({ functions }: FileCoverage): string {
  const places = functions.map(({ line, name }) => `FN:${line},${oneLine(name)}\n`);
  return places.concat(functions.map(({ count, name }) => `FNDA:${count},${oneLine(name)}\n`)).join("");
}

function functionLeaders({ functions }: FileCoverage): string {
  return functions
    .map(
      ({ line, endLine, count, name }, i) =>
        `FNL:${i},${line}${endLine ? `,${endLine}` : ""}\nFNA:${i},${count},${oneLine(name)}\n`,
    )
    .join("");
}

/** Each set on a line is a block, numbered from 0. */
function branchRecords({ branches }: FileCoverage, extended: boolean): string {
  let text = "";
  let block = 0;
  for (let at = 0; at < branches.length; at++) {
    const { line, counts, throws } = branches[at];
    block = at > 0 && branches[at - 1].line === line ? block + 1 : 0;
    for (let i = 0; i < counts.length; i++)
      text += `BRDA:${line},${extended && throws.includes(i) ? "e" : ""}${block},${i},${counts[i] ?? "-"}\n`;
  }
  return text;
}

function conditionRecords({ conditions }: FileCoverage): string {
  const records = conditions.flatMap(({ line, coveredTrue, coveredFalse }) =>
    coveredTrue.map((covered, term) => {
      const record = (sense: string, taken: boolean): string =>
        `MCDC:${line},${coveredTrue.length},${sense},${Number(taken)},${term},${term}\n`;
      return record("t", covered) + record("f", coveredFalse[term]);
    }),
  );
  return records.join("");
}
