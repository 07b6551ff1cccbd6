import { spawnSync } from "node:child_process";
import { decodeName } from "../wire/text.js";

/** What git printed, or undefined with the reason when it failed or is not installed. */
export function runGit(folder: string, args: readonly string[]): { output?: string; reason: string } {
  const { status, stdout, stderr, error } = spawnSync("git", ["-C", folder, ...args], {
    maxBuffer: Infinity,
    stdio: ["ignore", "pipe", "pipe"],
  });
  if (error) return { reason: "git could not be run" };
  return {
    output: status === 0 ? decodeName(stdout) : undefined,
    reason: stderr.toString().trim().split("\n")[0],
  };
}

/** The answer to a question of one line, or undefined. */
export function askGit(folder: string, ...args: string[]): string | undefined {
  return runGit(folder, args).output?.replace(/\n$/, "");
}
