// Meson runs each test through a small wrapper, which gives it a folder for its counts and names that folder on
// standard error. Meson's log then has the name, the verdict and the folder of each test in one line.
import { closeSync, openSync, readSync, rmSync } from "node:fs";
import { StringDecoder } from "node:string_decoder";
import { TsgcovError } from "../../base/error.js";
import { append } from "../../base/lists.js";
import { readJson } from "../../io/fields.js";
import { IS_WINDOWS, join } from "../../io/paths.js";
import { isFile } from "../../io/read.js";
import { readText, readTextIfThere } from "../../io/text.js";
import { writeWhole } from "../../io/write.js";
import type { TestOutcome } from "../records/record.js";
import { hashOf } from "../records/store.js";
import { runAsTest } from "./command.js";
import { outputOf, runProcess } from "./process.js";
import type { ListedTest, Runner, RunSettings, TestResult } from "./runner.js";

const TEST_LIST = "meson-info/intro-tests.json";
const MARK = "tsgcov: counts folder ";
const WRAPPER = `GCOV_PREFIX=$(mktemp -d "$TSGCOV_COUNTS/XXXXXXXX") || exit 99
export GCOV_PREFIX GCOV_PREFIX_STRIP=0
echo "${MARK}\${GCOV_PREFIX##*/}" >&2
exec "$@"
`;
const OUTCOMES: Record<string, TestOutcome> = { OK: "passed", EXPECTEDFAIL: "passed", SKIP: "skipped" };

export function isMesonBuild(build: string): boolean {
  return isFile(join(build, TEST_LIST));
}

export function mesonRunner(build: string): Runner {
  let tests: ListedTest[] | undefined;
  const list = (): ListedTest[] => (tests ??= listTests(build));
  return {
    prepare: (settings) => rebuild(build, settings),
    list,
    async run(names, settings) {
      const all = list().map(({ name }) => name);
      const verdict = IS_WINDOWS ? undefined : await runWrapped(build, all, names, settings);
      return verdict ?? runSingly(build, names ?? all, settings);
    },
  };
}

/** `meson test` builds what the tests need. That has to happen before the notes and the sources are looked at. */
async function rebuild(
  build: string,
  { stop, onOutput }: Pick<RunSettings, "stop" | "onOutput">,
): Promise<void> {
  const rules = readTextIfThere(join(build, "build.ninja"));
  if (rules === undefined) return;
  const targets = rules.includes("build meson-test-prereq:") ? ["all", "meson-test-prereq"] : [];
  const onLine = (line: string): void => onOutput(`${line}\n`);
  const isBuilt = await runProcess([process.env.NINJA ?? "ninja", ...targets], {
    folder: build,
    stop,
    onLine,
  });
  if (!isBuilt && !stop.aborted) throw new TsgcovError(`${build}: the build failed, so no test was run`);
}

/** One test in Meson's list. Its other fields enter only the hash of its definition. */
interface ListEntry {
  name: string;
  env?: Record<string, string>;
  depends?: string[];
}

function listTests(build: string): ListedTest[] {
  const path = join(build, TEST_LIST);
  const definitions = new Map<string, string[]>();
  for (const test of readJson(readText(path), path, (json) => json as ListEntry[])) {
    // The order of the library folders and of the dependencies changes from one configuration to the next.
    const { env = {} } = test;
    if (env.LD_LIBRARY_PATH) env.LD_LIBRARY_PATH = env.LD_LIBRARY_PATH.split(":").sort().join(":");
    test.depends?.sort();
    append(definitions, test.name, JSON.stringify(test));
  }
  // Only Meson's own list leaves out the suites that the default test setup excludes.
  const known = new Set(definitions.keys());
  const suitable = new Set(
    outputOf([...mesonTest(build), "--list"])
      .split(/\r?\n/)
      .map((line) => nameIn(line, known)),
  );
  return [...definitions].flatMap(([name, all]) =>
    suitable.has(name) ? [{ name, definition: hashOf(all.join()), after: [], needs: [] }] : [],
  );
}

/** Meson puts the project and the suites before a test's name: `project:suite / name`, or `suite - project:name`. */
function nameIn(title: string, known: ReadonlySet<string>): string {
  const starts = [0, ...[...title.matchAll(/ \/ |:/g)].map((match) => match.index + match[0].length)];
  return starts.map((start) => title.slice(start)).find((end) => known.has(end)) ?? title;
}

/** A test's name on Meson's command line. Meson takes what comes before the first colon for a project. */
function selectorOf(name: string): string {
  return `:${name}`;
}

function mesonTest(build: string): string[] {
  return ["meson", "test", "-C", build, "--no-rebuild", "--print-errorlogs"];
}

/** Undefined when Meson refuses the wrapper, as it does where the default test setup has one of its own. */
async function runWrapped(
  build: string,
  all: readonly string[],
  names: ReadonlySet<string> | undefined,
  { scratch, counts, jobs, stop, onOutput, onResult }: RunSettings,
): Promise<boolean | undefined> {
  const wrapper = join(scratch, "own-counts.sh");
  writeWhole(wrapper, WRAPPER);
  const log = join(build, "meson-logs/tsgcov-sh.json");
  rmSync(log, { force: true });
  const newEntries = lineFollower(log);
  const known = new Set(all);
  const readLog = (): void => {
    for (const entry of newEntries()) onResult(resultOf(JSON.parse(entry) as LogEntry, known, counts));
  };
  let isRefused = false;
  const onLine = (line: string): void => {
    if (line.startsWith("Conflict: both test setup and command line")) isRefused = true;
    else if (!line.includes(MARK)) onOutput(`${line.replace(`/bin/sh ${wrapper} `, "")}\n`);
    readLog();
  };
  // Newer versions take a name as a pattern, in which `[` does not match itself.
  const chosen = names && ![...names].some((name) => name.includes("[")) ? [...names].map(selectorOf) : [];
  const options = [
    "--num-processes",
    String(jobs),
    "--logbase",
    "tsgcov",
    "--wrapper",
    `/bin/sh '${wrapper}'`,
  ];
  const passed = await runProcess([...mesonTest(build), ...options, ...chosen], {
    environment: { TSGCOV_COUNTS: counts, PYTHONUNBUFFERED: process.env.PYTHONUNBUFFERED ?? "1" },
    stop,
    onLine,
  });
  readLog();
  return isRefused ? undefined : passed;
}

/** Slower, as Meson starts once for each test, but it needs no wrapper. */
async function runSingly(build: string, names: Iterable<string>, settings: RunSettings): Promise<boolean> {
  const onLine = (line: string): void => settings.onOutput(`${line}\n`);
  let passed = true;
  for (const name of names)
    if (!(await runAsTest(name, [...mesonTest(build), selectorOf(name)], settings, onLine))) passed = false;
  return passed;
}

interface LogEntry {
  name: string;
  result: string;
  duration: number;
  stdout?: string;
  stderr?: string;
}

function resultOf(entry: LogEntry, known: ReadonlySet<string>, counts: string): TestResult {
  const folder = new RegExp(`${MARK}(\\w+)`).exec(`${entry.stderr}${entry.stdout}`)?.[1] ?? "none";
  return {
    name: nameIn(entry.name, known),
    outcome: OUTCOMES[entry.result] ?? "failed",
    seconds: entry.duration,
    counts: `${counts}/${folder}`,
  };
}

/** Gives, at each call, the whole lines that a file has gained. */
function lineFollower(path: string): () => string[] {
  const decoder = new StringDecoder();
  const buffer = Buffer.allocUnsafe(2 ** 16);
  let position = 0;
  let text = "";
  return () => {
    if (!isFile(path)) return [];
    const descriptor = openSync(path, "r");
    for (let size; (size = readSync(descriptor, buffer, 0, buffer.length, position)) > 0; position += size)
      text += decoder.write(buffer.subarray(0, size));
    closeSync(descriptor);
    const lines = text.split("\n");
    text = lines.pop()!;
    return lines;
  };
}
