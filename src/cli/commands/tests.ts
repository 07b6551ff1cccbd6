import { InvalidArgumentError, Option } from "commander";
import { TsgcovError } from "../../base/error.js";
import { counted, printable, someOf } from "../../base/words.js";
import type { TestRecord } from "../../suite/records/record.js";
import { RecordStore } from "../../suite/records/store.js";
import { Selection } from "../../suite/select/selection.js";
import { allTests, findSuite, type Suite } from "../../suite/suite.js";
import { newCommand } from "../command.js";
import { EXIT_OK } from "../conclude.js";
import { note, print, warn } from "../print.js";
import { chooseForDiff, ignoreOption, printReasons, readRecords } from "../suite/selection.js";

interface SourceLine {
  file: string;
  line: number;
}

interface TestsFlags {
  line?: SourceLine;
  diff?: string;
  ignore?: string[];
  minimal?: boolean;
  json?: boolean;
}

export async function run(args: string[]): Promise<number> {
  const command = newCommand("tests", 'Name tests, one a line, from what "tsgcov run" has recorded.', [
    "tsgcov tests build/ --line src/parse.c:120",
    "tsgcov tests build/ --diff origin/main",
    "tsgcov tests build/ --minimal --json",
  ])
    .argument("[build]", "the build folder (default: this folder, or the one build in it)")
    .addOption(
      new Option("--line <file:line>", "the tests that ran this line")
        .argParser(parsePlace)
        .conflicts(["diff", "minimal"]),
    )
    .addOption(
      new Option("--diff <ref>", "the tests that the changes since this git ref need").conflicts("minimal"),
    )
    .addOption(ignoreOption())
    .option("--minimal", "a small, quick set that covers the same lines and branches as all")
    .option("--json", "print the names, and the reasons for them, as JSON")
    .parse(args, { from: "user" });
  const { line, diff, ignore, minimal, json } = command.opts<TestsFlags>();
  if (!line && diff === undefined && !minimal)
    command.error("error: give --line FILE:LINE, --diff REF or --minimal");
  const suite = findSuite(command.args[0]);
  const store = new RecordStore(suite.build);
  const records = readRecords(store);
  let selection: Selection;
  if (diff !== undefined) selection = await forDiff(diff, ignore, suite, records, store);
  else if (records.length === 0) throw noRecords(store);
  else selection = line ? await forLine(line, records, store) : await fewest(suite, records);
  print(
    json
      ? asJson(selection)
      : selection
          .sorted()
          .map((name) => `${printable(name)}\n`)
          .join(""),
  );
  return EXIT_OK;
}

function parsePlace(value: string): SourceLine {
  const match = /^(.+):([1-9]\d*)$/.exec(value);
  if (!match) throw new InvalidArgumentError("It must be a file and a line number, such as src/parse.c:120.");
  return { file: match[1], line: Number(match[2]) };
}

function noRecords({ build }: RecordStore): TsgcovError {
  return new TsgcovError(`${build}: no test records. "tsgcov run" makes them.`);
}

async function forDiff(
  ref: string,
  ignore: readonly string[] | undefined,
  suite: Suite,
  records: readonly TestRecord[],
  store: RecordStore,
): Promise<Selection> {
  const { CountedUnits } = await import("../../suite/counting/units.js");
  const tests = allTests(suite, records);
  if (tests.length === 0) throw noRecords(store);
  return chooseForDiff({ ref, tests, records, units: await CountedUnits.of(store, []) }, ignore);
}

async function forLine(
  { file, line }: SourceLine,
  records: readonly TestRecord[],
  store: RecordStore,
): Promise<Selection> {
  const { testsOfLine } = await import("../../suite/select/line.js");
  const { tests, unknown } = testsOfLine(file, line, records, store);
  if (unknown.length > 0)
    warn(`${file}:${line} is newer than the records of ${someOf(unknown)}; run them again`);
  else if (tests.length === 0) note(`no test ran ${file}:${line}`);
  const selection = new Selection();
  selection.add(`ran ${file}:${line}`, tests);
  return selection;
}

async function fewest(suite: Suite, records: readonly TestRecord[]): Promise<Selection> {
  const { minimalTests } = await import("../../suite/select/minimal.js");
  const tests = allTests(suite, records);
  const names = new Set(tests.map(({ name }) => name));
  const current = records.filter(({ run }) => names.has(run.name));
  if (current.length < tests.length)
    warn(`${counted(tests.length - current.length, "test")} without a record left out`);
  const selection = new Selection();
  selection.add("cover every line and branch that any test covers", minimalTests(current));
  selection.addPrerequisites(tests);
  printReasons(selection, tests.length);
  const seconds = (some: readonly TestRecord[]): string =>
    (some.reduce((sum, { run }) => sum + run.milliseconds, 0) / 1000).toFixed(2);
  note(
    `they took ${seconds(current.filter(({ run }) => selection.names.has(run.name)))} of ${seconds(current)} seconds`,
  );
  return selection;
}

function asJson(selection: Selection): string {
  const reasons = [...selection.groups].map(([reason, tests]) => ({ reason, tests: [...tests] }));
  return `${JSON.stringify({ version: 1, tests: selection.sorted(), reasons }, undefined, 2)}\n`;
}
