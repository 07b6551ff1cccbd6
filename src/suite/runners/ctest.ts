// CTest runs in a scratch folder, whose test file takes in the build's and then adds to the environment of each
// test. So fixtures, locks, time-outs and verdicts are CTest's own, and the build's files stay as they are.
import { symlinkSync } from "node:fs";
import { stripVTControlCharacters } from "node:util";
import { TsgcovError } from "../../base/error.js";
import { append } from "../../base/lists.js";
import { makeFolder, makeScratch, removeScratch } from "../../io/folders.js";
import { join } from "../../io/paths.js";
import { isFile, statOf } from "../../io/read.js";
import { readTextIfThere } from "../../io/text.js";
import { walk } from "../../io/walk.js";
import { writeWhole } from "../../io/write.js";
import type { TestOutcome } from "../records/record.js";
import { hashOf } from "../records/store.js";
import { outputOf, runProcess } from "./process.js";
import { countsEnvironment, type ListedTest, type Runner, type RunSettings } from "./runner.js";

const TEST_FILE = "CTestTestfile.cmake";

/** One test in the output of `ctest --show-only=json-v1`. Its number is its position there, from 1. */
interface CTestEntry {
  name: string;
  command?: string[];
  properties?: { name: string; value: unknown }[];
}

export function isCMakeBuild(folder: string): boolean {
  return isFile(join(folder, "CMakeCache.txt"));
}

/**
 * The topmost folders with a test file. A project that calls `enable_testing()` only in a subfolder has none at its
 * top.
 */
export function testFoldersIn(folder: string): string[] {
  if (isFile(join(folder, TEST_FILE))) return [folder];
  if (!isCMakeBuild(folder)) return [];
  const found: string[] = [];
  // Another build within this one, as of an external project, has tests of its own.
  const skips = (each: string): boolean =>
    each !== folder && (isCMakeBuild(each) || (isFile(join(each, TEST_FILE)) && found.push(each) > 0));
  walk(folder, { wanted: () => false, followLinks: false, skips, onError: () => {} });
  return found.sort();
}

/** Where CTest looks. */
interface TestFolders {
  /** The folder that it would be started in, which holds its settings and its logs. */
  home: string;
  folders: readonly string[];
}

/** Runs the tests in `home`, which is the build or a folder in it. Undefined where there are none. */
export function ctestRunner(build: string, home: string): Runner | undefined {
  const place = { home, folders: testFoldersIn(home) };
  if (place.folders.length === 0) return undefined;
  const cache = readTextIfThere(join(build, "CMakeCache.txt")) ?? "";
  const setting = (name: string): string | undefined =>
    new RegExp(`^${name}:\\w+=(.+)$`, "m").exec(cache)?.[1];
  const recorded = setting("CMAKE_CTEST_COMMAND");
  // A build with several configurations has no tests until one is named.
  const first = setting("CMAKE_CONFIGURATION_TYPES")?.split(";")[0];
  const configuration =
    first && (process.env.CMAKE_CONFIG_TYPE || setting("CMAKE_DEFAULT_BUILD_TYPE") || first);
  const ctest = [
    recorded && isFile(recorded) ? recorded : "ctest",
    ...(configuration ? ["-C", configuration] : []),
  ];
  let entries: CTestEntry[] | undefined;
  const listed = (): CTestEntry[] => (entries ??= listEntries(ctest, place));
  return {
    isWhole: home === build || testFoldersIn(build).join() === home,
    log: join(home, "Testing/Temporary/LastTest.log"),
    list: () => testsOf(listed()),
    run: (names, settings) => runEntries(ctest, place, listed(), names, settings),
  };
}

function listEntries(ctest: readonly string[], place: TestFolders): CTestEntry[] {
  const folder = makeScratch();
  try {
    writeTestFiles(folder, place, []);
    const stdout = outputOf([...ctest, "--show-only=json-v1"], folder);
    // A test file may print messages before the list.
    const start = stdout.search(/^\{/m);
    if (start < 0)
      throw new TsgcovError(`${place.home}: ctest gives no list of tests; it must be version 3.14 or later`);
    return (JSON.parse(stdout.slice(start)) as { tests: CTestEntry[] }).tests;
  } finally {
    removeScratch(folder);
  }
}

function property(entry: CTestEntry, name: string): unknown {
  return entry.properties?.find((each) => each.name === name)?.value;
}

function byName(entries: readonly CTestEntry[]): Map<string, CTestEntry[]> {
  const named = new Map<string, CTestEntry[]>();
  for (const entry of entries) if (!property(entry, "DISABLED")) append(named, entry.name, entry);
  return named;
}

function testsOf(entries: readonly CTestEntry[]): ListedTest[] {
  const setUps = new Set(
    entries.filter((entry) => property(entry, "FIXTURES_SETUP")).map(({ name }) => name),
  );
  return [...byName(entries)].map(([name, all]) => {
    const settings = all.map(({ command, properties }) => [
      command,
      properties?.filter((each) => each.name !== "COST"),
    ]);
    // CTest has added the order that fixtures call for to DEPENDS. A clean-up comes after every user of its fixture.
    const after = all.flatMap((entry) => (property(entry, "DEPENDS") as string[] | undefined) ?? []);
    const cleansUp = all.every((entry) => property(entry, "FIXTURES_CLEANUP"));
    const needs = cleansUp ? after.filter((earlier) => setUps.has(earlier)) : after;
    const program = all.length === 1 ? all[0].command?.[0] : undefined;
    return { name, definition: hashOf(JSON.stringify(settings)), program, after, needs };
  });
}

/** Text as one argument of a CMake command, whatever it holds. */
function quoted(text: string): string {
  return `"${text.replace(/[\\"$]/g, "\\$&")}"`;
}

/** CMake commands that give environment variables these values, or none. */
function settingAll(values: readonly [name: string, value: string | undefined][]): string[] {
  return values.map(([name, value]) =>
    value === undefined ? `unset(ENV{${name}})` : `set(ENV{${name}} ${quoted(value)})`,
  );
}

function writeTestFiles(folder: string, { home, folders }: TestFolders, commands: readonly string[]): void {
  // A test file may run a program to have it list its tests. That tests nothing, so its counts are set aside.
  const aside = Object.entries(countsEnvironment(join(folder, "discovery"), ""));
  const lines = [
    ...settingAll(aside),
    ...folders.map((each) => `subdirs(${quoted(each)})`),
    ...settingAll(aside.map(([name]) => [name, process.env[name]])),
    ...commands,
  ];
  writeWhole(join(folder, TEST_FILE), `${lines.join("\n")}\n`);
  // These hold the default time-out. With its BuildDirectory, CTest would go back to the build's own test file.
  for (const name of ["DartConfiguration.tcl", "CTestConfiguration.ini"]) {
    const text = readTextIfThere(join(home, name));
    if (text) writeWhole(join(folder, name), text.replace(/^BuildDirectory:.*$/m, ""));
  }
  const custom = ["CTestCustom.cmake", "CTestCustom.ctest"].map((name) => join(home, name)).find(isFile);
  if (!custom) return;
  // The commands that it runs before and after the tests expect to be in the build folder.
  const inBuild = `"\\"\${CMAKE_COMMAND}\\" -E chdir ${quoted(`"${home}" `).slice(1)}`;
  writeWhole(join(folder, "CTestCustom.cmake"), [
    `set(CMAKE_CURRENT_BINARY_DIR ${quoted(home)})\ninclude(${quoted(custom)})\n`,
    ...["PRE", "POST"].map((when) => `list(TRANSFORM CTEST_CUSTOM_${when}_TEST PREPEND ${inBuild})\n`),
  ]);
}

async function runEntries(
  ctest: readonly string[],
  place: TestFolders,
  entries: readonly CTestEntry[],
  names: ReadonlySet<string> | undefined,
  { scratch, counts, profiles, jobs, stop, onOutput, onResult }: RunSettings,
): Promise<boolean> {
  const named = byName(entries);
  const folders = new Map([...named.keys()].map((name, i) => [name, `${counts}/${i}`]));
  // Unlike in a CMakeLists.txt, setting ENVIRONMENT here adds to it.
  const commands = [...folders].map(([name, folder]) => {
    const environment = Object.entries(countsEnvironment(folder, profiles)).map((pair) => pair.join("="));
    return `set_tests_properties(${quoted(name)} PROPERTIES ENVIRONMENT ${quoted(environment.join(";"))})`;
  });
  writeTestFiles(scratch, place, commands);
  // CTest's logs, and the times by which it starts the slow tests first.
  makeFolder(join(place.home, "Testing"));
  symlinkSync(join(place.home, "Testing"), join(scratch, "Testing"), "junction");
  const args = ["--output-on-failure", ...(jobs ? ["-j", String(jobs)] : [])];
  if (names) {
    const numbers = entries.flatMap(({ name }, i) => (names.has(name) ? [i + 1] : []));
    writeWhole(join(scratch, "numbers.txt"), `0,0,0,${numbers.join(",")}\n`);
    args.push("-I", join(scratch, "numbers.txt"));
  }

  const verdictOf = verdictReader(entries);
  const waiting = new Map<string, TestVerdict[]>();
  const onLine = (line: string): void => {
    onOutput(`${line.replaceAll(scratch, () => place.home)}\n`);
    const verdict = verdictOf(stripVTControlCharacters(line));
    if (!verdict || property(verdict.entry, "DISABLED")) return;
    const { name } = verdict.entry;
    append(waiting, name, verdict);
    // Tests of one name share a folder, which cannot be read while one of them may be writing.
    if (waiting.get(name)!.length < named.get(name)!.length) return;
    for (const { outcome, seconds } of waiting.get(name)!)
      onResult({ name, outcome, seconds, counts: folders.get(name)! });
  };
  const passed = await runProcess([...ctest, ...args], { folder: scratch, stop, onLine });
  // Counts whose verdict was not understood must not be lost.
  for (const [name, folder] of folders)
    if ((waiting.get(name)?.length ?? 0) < named.get(name)!.length && statOf(folder))
      onResult({ name, outcome: "failed", seconds: 0, counts: folder });
  return passed;
}

interface TestVerdict {
  entry: CTestEntry;
  outcome: TestOutcome;
  seconds: number;
}

/**
 * Reads lines such as ` 3/22 Test  #7: name .....   Passed    0.01 sec`. A failed test's output may hold the like,
 * so a line counts only with the next position, and a number and a name that belong together.
 */
function verdictReader(entries: readonly CTestEntry[]): (line: string) => TestVerdict | undefined {
  let ended = 0;
  return (line) => {
    const match = /^ *(\d+)\/\d+ Test +#(\d+): (.*?)( {3}Passed|\*{3}[A-Z]\w+)(?: .*?([\d.]+) sec$)?/.exec(
      line,
    );
    const entry = match && Number(match[1]) === ended + 1 && entries[Number(match[2]) - 1];
    // CTest may cut a long name short.
    if (!entry || !match[3].startsWith(entry.name.slice(0, Math.min(8, match[3].length)))) return undefined;
    ended++;
    const outcome = match[4] === "   Passed" ? "passed" : match[4] === "***Skipped" ? "skipped" : "failed";
    return { entry, outcome, seconds: Number(match[5] ?? 0) };
  };
}
