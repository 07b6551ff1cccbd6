import { spawn, spawnSync } from "node:child_process";
import { TsgcovError } from "../../base/error.js";
import { errorCode } from "../../io/errors.js";

/**
 * Lines are handed over in batches. With thousands of quick tests, taking turns with the runner for each would slow
 * both.
 */
const GATHERING_MS = 20;

export interface ProcessOptions {
  folder?: string;
  /** Added to this process's own. */
  environment?: Record<string, string>;
  stop: AbortSignal;
  /** Hears each line of both outputs, without its end. Without it, the program has this process's streams. */
  onLine?: (line: string) => void;
}

/** Runs a program to its end, and says whether it exited with 0. Throws if it cannot start, or `onLine` does. */
export function runProcess(
  [program, ...args]: readonly string[],
  { folder, environment, stop, onLine }: ProcessOptions,
): Promise<boolean> {
  if (stop.aborted) return Promise.resolve(false);
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, {
      cwd: folder,
      env: { ...process.env, ...environment },
      stdio: onLine ? ["inherit", "pipe", "pipe"] : "inherit",
    });
    const passOn = (): void => void child.kill(stop.reason as NodeJS.Signals);
    stop.addEventListener("abort", passOn);
    let failure: Error | undefined;
    const waiting: string[][] = [];
    let timer: NodeJS.Timeout | undefined;
    const handOver = (): void => {
      clearTimeout(timer);
      timer = undefined;
      try {
        if (!failure) for (const line of waiting.splice(0).flat()) onLine!(line.replace(/\r$/, ""));
      } catch (error) {
        failure = error as Error;
        child.kill();
      }
    };
    const hear = (lines: string[]): void => {
      waiting.push(lines);
      timer ??= setTimeout(handOver, GATHERING_MS);
    };
    for (const stream of [child.stdout, child.stderr]) {
      let unfinished = "";
      stream?.setEncoding("utf8");
      stream?.on("data", (text: string) => {
        const lines = text.split("\n");
        lines[0] = unfinished + lines[0];
        unfinished = lines.pop()!;
        hear(lines);
      });
      stream?.on("end", () => hear(unfinished ? [unfinished] : []));
    }
    child.on("error", (error) => (failure ??= cannotRun(program, error)));
    child.on("close", (code) => {
      handOver();
      stop.removeEventListener("abort", passOn);
      if (failure) reject(failure);
      else resolve(code === 0);
    });
  });
}

/** What a program prints. Throws if it fails. */
export function outputOf([program, ...args]: readonly string[], folder?: string): string {
  const { error, status, stdout, stderr } = spawnSync(program, args, {
    cwd: folder,
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  if (error) throw cannotRun(program, error);
  if (status !== 0)
    throw new TsgcovError(`${[program, ...args].join(" ")} failed:\n${(stderr || stdout).trim()}`);
  return stdout;
}

function cannotRun(program: string, error: Error): TsgcovError {
  const reasons: Record<string, string> = { ENOENT: "no such program", EACCES: "permission denied" };
  return new TsgcovError(`cannot run ${program}: ${reasons[errorCode(error) ?? ""] ?? error.message}`);
}
