import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const GNU_TIME = "/usr/bin/time";

/** The command line of this checkout's tsgcov. */
export const TSGCOV = `${quote(process.execPath)} ${quote(fileURLToPath(new URL("../bin/tsgcov.js", import.meta.url)))}`;

export function quote(word) {
  return `'${word.replaceAll("'", "'\\''")}'`;
}

export function isOnPath(program) {
  return spawnSync("sh", ["-c", `command -v ${quote(program)}`]).status === 0;
}

/** A temporary folder, deleted at exit. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "tsgcov-bench-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/**
 * Times whole processes. Each of `entries` is `{ name, command, prepare? }` in shell syntax; `prepare` is not
 * timed. They take turns, so that a slow spell of the machine falls on all alike. One that takes over
 * `slowSeconds`, or fails, runs only once. Gives each entry's median seconds and peak memory.
 */
export function measure(entries, { rounds, limitSeconds = 300, slowSeconds = 10 }) {
  const memoryFile = join(scratchFolder(), "memory");
  const results = entries.map(({ name }) => ({ name, times: [], megabytes: 0, failure: undefined }));
  for (let round = 0; round < rounds; round++) {
    entries.forEach((entry, i) => {
      const result = results[i];
      if (result.failure || result.times[0] > slowSeconds) return;
      const { seconds, megabytes, failure } = runOnce(entry, memoryFile, limitSeconds);
      result.times.push(seconds);
      Object.assign(result, { megabytes: Math.max(result.megabytes, megabytes), failure });
    });
  }
  return results.map(({ times, ...rest }) => ({
    ...rest,
    runs: times.length,
    seconds: times.sort((a, b) => a - b)[times.length >> 1],
  }));
}

function runOnce({ command, prepare }, memoryFile, limitSeconds) {
  // Extra certificates can double Node's start-up.
  const options = { env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined }, stdio: "ignore" };
  if (prepare) spawnSync("sh", ["-c", prepare], options);
  const hasTime = existsSync(GNU_TIME);
  const words = [
    ...(hasTime ? [GNU_TIME, "-f", "%M", "-o", memoryFile] : []),
    "timeout",
    String(limitSeconds),
    "sh",
    "-c",
    command,
  ];
  const start = performance.now();
  const { status } = spawnSync(words[0], words.slice(1), options);
  const seconds = (performance.now() - start) / 1000;
  const megabytes = hasTime ? Number(readFileSync(memoryFile, "utf8").trim().split("\n").pop()) / 1024 : 0;
  return {
    seconds,
    megabytes,
    failure: status === 0 ? undefined : status === 124 ? "stopped at the limit" : `exit ${status}`,
  };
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
