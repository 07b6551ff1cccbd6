// What the benchmarks share: their command lines, temporary folders, and the timing of whole processes.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const GNU_TIME = "/usr/bin/time";

/** The command line of this checkout's tsgcov, or of the executable that `TSGCOV_EXECUTABLE` names. */
export const TSGCOV = process.env.TSGCOV_EXECUTABLE
  ? quote(resolve(process.env.TSGCOV_EXECUTABLE))
  : `${quote(process.execPath)} ${quote(fileURLToPath(new URL("../bin/tsgcov.js", import.meta.url)))}`;

/**
 * Reads a benchmark's command line, or prints `usage` and exits. `defaults` has each flag with its value, whose type
 * the given one gets. `paths` is how many other arguments there must be, or the least and the most.
 */
export function commandLine(usage, defaults, paths = 1) {
  const [least, most = least] = [paths].flat();
  const typeOf = (value) => ({ type: typeof value === "boolean" ? "boolean" : "string" });
  const options = Object.fromEntries(Object.entries(defaults).map(([name, value]) => [name, typeOf(value)]));
  try {
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    const flags = { ...defaults, ...values };
    for (const name of Object.keys(values).filter((each) => typeof defaults[each] === "number"))
      if (!((flags[name] = Number(values[name])) >= 0)) throw new Error(`--${name} needs a number`);
    if (positionals.length < least || positionals.length > most) throw new Error("wrong number of arguments");
    return { flags, paths: positionals };
  } catch (error) {
    console.error(`${error.message}\nUsage: ${usage}`);
    process.exit(2);
  }
}

/** As one word of a POSIX shell. */
export function quote(word) {
  return `'${word.replaceAll("'", "'\\''")}'`;
}

export function isOnPath(program) {
  return spawnSync("sh", ["-c", `command -v ${quote(program)}`]).status === 0;
}

const scratchFolders = [];
process.on("exit", () =>
  scratchFolders.forEach((folder) => rmSync(folder, { recursive: true, force: true })),
);

/** A temporary folder, deleted at exit. */
export function scratchFolder() {
  scratchFolders.push(mkdtempSync(join(tmpdir(), "tsgcov-bench-")));
  return scratchFolders.at(-1);
}

/** A temporary folder with ten copies of a build's sources, notes and counts: a project ten times as large. */
export function tenCopiesOf(dir) {
  const copies = scratchFolder();
  const files = readdirSync(dir, { recursive: true }).filter((path) =>
    /\.(gcno|gcda|c|cc|cpp|h|hpp)$/.test(path),
  );
  for (let copy = 0; copy < 10; copy++)
    for (const file of files) cpSync(join(dir, file), join(copies, `copy${copy}`, file));
  return copies;
}

/**
 * Times whole processes. Each of `entries` is `{ name, command, prepare? }` in shell syntax; `prepare` is not
 * timed. They take turns, so that a slow spell of the machine falls on all alike. One that takes over
 * `slowSeconds`, or fails, runs only once. Gives each entry's median seconds and peak memory.
 */
export function measure(entries, { rounds, limitSeconds = 300, slowSeconds = 10 }) {
  const memoryFile = join(scratchFolder(), "memory");
  const watched = [
    ...(existsSync(GNU_TIME) ? [GNU_TIME, "-f", "%M", "-o", memoryFile] : []),
    "timeout",
    String(limitSeconds),
  ];
  // The first run fills the file cache, and is the one whose memory is watched.
  const results = entries.map((entry) => {
    const { seconds, failure } = runOnce(entry, watched);
    const megabytes = existsSync(memoryFile)
      ? Number(readFileSync(memoryFile, "utf8").trim().split("\n").pop()) / 1024
      : 0;
    const isFinal = failure !== undefined || seconds > slowSeconds;
    return { name: entry.name, megabytes, failure, isFinal, times: isFinal ? [seconds] : [] };
  });
  for (let round = 0; round < rounds; round++) {
    for (const i of shuffled([...entries.keys()]).filter((each) => !results[each].isFinal)) {
      const { seconds, failure } = runOnce(entries[i], []);
      results[i].times.push(seconds);
      results[i].failure ??= failure;
    }
  }
  return results.map(({ times, ...rest }) => ({
    ...rest,
    runs: times.length,
    seconds: times.sort((a, b) => a - b)[times.length >> 1],
  }));
}

/** A run is slower when it follows a long one, so the order changes with each round. */
function shuffled(items) {
  return items
    .map((item) => [Math.random(), item])
    .sort(([a], [b]) => a - b)
    .map(([, item]) => item);
}

function runOnce({ command, prepare }, wrapper) {
  // Extra certificates can double Node's start-up.
  const options = { env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined }, stdio: "ignore" };
  if (prepare) spawnSync("sh", ["-c", prepare], options);
  const [program, ...args] = [...wrapper, "sh", "-c", command];
  const start = performance.now();
  const { status } = spawnSync(program, args, options);
  const seconds = (performance.now() - start) / 1000;
  if (status === 0) return { seconds };
  return { seconds, failure: status === 124 ? "stopped at the limit" : `exit ${status}` };
}

/** Prints a Markdown table, with each time as a multiple of the first. */
export function printResults(results) {
  console.log("| Command | Seconds | Against the first | Peak MB | Runs |\n|---|--:|--:|--:|--:|");
  for (const { name, seconds, megabytes, runs, failure } of results) {
    const ratio = (seconds / results[0].seconds).toFixed(2);
    console.log(
      `| ${name}${failure ? ` (${failure})` : ""} | ${seconds.toFixed(3)} | ${ratio} | ${megabytes ? megabytes.toFixed(0) : "-"} | ${runs} |`,
    );
  }
}
