// Meson runs each test through a small wrapper, which gives it a folder for its counts and names that folder on
// standard error. Meson's log then has the name, the verdict and the folder of each test in one line.
import { closeSync, openSync, readSync, rmSync } from "node:fs";
import { StringDecoder } from "node:string_decoder";
import { TsgcovError } from "../../base/error.js";
import { append } from "../../base/lists.js";
import { shellQuoted } from "../../base/words.js";
import { readJson } from "../../io/json.js";
import { basename, IS_WINDOWS, join } from "../../io/paths.js";
import { isFile } from "../../io/read.js";
import { readText, readTextIfThere } from "../../io/text.js";
import { writeWhole } from "../../io/write.js";
import type { TestOutcome } from "../records/record.js";
import { hashOf } from "../records/store.js";
import { runAsTest } from "./command.js";
import { outputOf, runProcess } from "./process.js";
import {
  countsEnvironment,
  type ListedTest,
  type Runner,
  type RunSettings,
  type TestResult,
} from "./runner.js";

const TEST_LIST = "meson-info/intro-tests.json";
const MARK = "tsgcov: counts folder ";
/** Meson's progress is read through a pipe, so Python must not hold it back. The wrapper hides this from the tests. */
const UNBUFFERED = "for-tsgcov";
const OUTCOMES: Record<string, TestOutcome> = { OK: "passed", EXPECTEDFAIL: "passed", SKIP: "skipped" };

export function isMesonBuild(build: string): boolean {
  return isFile(join(build, TEST_LIST));
}

export function mesonRunner(build: string): Runner {
  let tests: ListedTest[] | undefined;
  const list = (): ListedTest[] => (tests ??= listTests(build));
  return {
    isWhole: true,
    log: logOf(build, "txt"),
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
  cmd: string[];
  env?: Record<string, string>;
  depends?: string[];
}

function listTests(build: string): ListedTest[] {
  const path = join(build, TEST_LIST);
  const definitions = new Map<string, ListEntry[]>();
  for (const test of readJson(readText(path), path, (json) => json as ListEntry[])) {
    // The order of the library folders and of the dependencies changes from one configuration to the next.
    const { env = {} } = test;
    if (env.LD_LIBRARY_PATH) env.LD_LIBRARY_PATH = env.LD_LIBRARY_PATH.split(":").sort().join(":");
    test.depends?.sort();
    append(definitions, test.name, test);
  }
  // Only Meson's own list leaves out the suites that the default test setup excludes.
  const known = new Set(definitions.keys());
  const suitable = new Set(
    outputOf([...mesonTest(build), "--list"])
      .split(/\r?\n/)
      .map((line) => nameIn(line, known)),
  );
  return [...definitions]
    .filter(([name]) => suitable.has(name))
    .map(([name, all]) => ({
      name,
      definition: hashOf(all.map((test) => JSON.stringify(test)).join()),
      program: all.length === 1 ? all[0].cmd[0] : undefined,
      after: [],
      needs: [],
    }));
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

/**
 * The shell that runs the wrapper. Debian's sh drops variables with names such as `log.level`, which bash passes on.
 * With `-p`, bash reads no start-up file that the environment names.
 */
function shell(): string[] {
  const bash = ["/bin/bash", "/usr/bin/bash"].find(isFile);
  return bash ? [bash, "--norc", "-p"] : ["/bin/sh"];
}

/** Meson names a log after the program of its wrapper. */
function logOf(build: string, suffix: string): string {
  return join(build, `meson-logs/tsgcov-${basename(shell()[0])}.${suffix}`);
}

/**
 * The wrapper starts no program but the test, as a test may have a PATH of its own, or preload an instrumented library.
 */
function wrapperFor({ counts, profiles }: RunSettings): string {
  const OWN = "\0";
  const exports = Object.entries(countsEnvironment(`${counts}/${OWN}`, profiles)).map(
    ([name, value]) => `export ${name}=${value.split(OWN).map(shellQuoted).join('"$tsgcov_own"')}\n`,
  );
  return `tsgcov_own=$$_$RANDOM
${exports.join("")}[ "$PYTHONUNBUFFERED" = ${UNBUFFERED} ] && unset PYTHONUNBUFFERED
echo "${MARK}$tsgcov_own" >&2
exec "$@"
`;
}

/** Undefined when Meson refuses the wrapper, as it does where the default test setup has one of its own. */
async function runWrapped(
  build: string,
  all: readonly string[],
  names: ReadonlySet<string> | undefined,
  settings: RunSettings,
): Promise<boolean | undefined> {
  const { scratch, counts, jobs, stop, onOutput, onResult } = settings;
  const script = join(scratch, "own-counts.sh");
  writeWhole(script, wrapperFor(settings));
  const wrapper = [...shell(), script];
  const log = logOf(build, "json");
  rmSync(log, { force: true });
  const newEntries = lineFollower(log);
  const known = new Set(all);
  const readLog = (): void => {
    for (const entry of newEntries()) onResult(resultOf(JSON.parse(entry) as LogEntry, known, counts));
  };
  let isRefused = false;
  const onLine = (line: string): void => {
    if (line.startsWith("Conflict: both test setup and command line")) isRefused = true;
    else if (!line.includes(MARK)) onOutput(`${line.replace(`${wrapper.join(" ")} `, "")}\n`);
    readLog();
  };
  // Newer versions take a name as a pattern, in which `[` does not match itself.
  const chosen = names && ![...names].some((name) => name.includes("[")) ? [...names].map(selectorOf) : [];
  const options = [
    ...(jobs ? ["--num-processes", String(jobs)] : []),
    "--logbase",
    "tsgcov",
    "--wrapper",
    wrapper.map(shellQuoted).join(" "),
  ];
  const passed = await runProcess([...mesonTest(build), ...options, ...chosen], {
    environment: { PYTHONUNBUFFERED: process.env.PYTHONUNBUFFERED ?? UNBUFFERED },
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
