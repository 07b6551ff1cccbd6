import type { Problem } from "../../build/problem.js";
import type { Content } from "../../io/pieces.js";

/** What a front end needs from the command line that runs it. */
export interface Host {
  /** Whether to give gcov's own figures, as `report --raw` does. */
  raw: boolean;
  /** Hears about how many bytes of notes a build has, just before they are read. */
  onStart: (notesBytes: number) => void;
  print: (content: Content) => void;
  printError: (content: Content) => void;
  warn: (message: string) => void;
  complain: (message: string) => void;
  printProblems: (problems: readonly Problem[]) => void;
}

/** Runs one tool's command line, and gives that tool's exit code. A `TsgcovError` that it throws stands for 1. */
export type FrontEnd = (args: readonly string[], host: Host) => Promise<number>;
