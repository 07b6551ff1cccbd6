import { TsgcovError } from "../base/error.js";
import type { FrontEnd } from "../front-ends/common/host.js";
import { printProblems } from "./conclude.js";
import { complain, print, printError, warn } from "./print.js";
import { tuneForBuild } from "./tuning.js";

/** What lcov's tools exit with after any error, and gcovr after one of usage. */
const EXIT_TOOL_ERROR = 1;

/** Runs the command line of a tool that tsgcov stands in for, and gives that tool's exit code. */
export async function runFrontEnd(frontEnd: FrontEnd, args: string[]): Promise<number> {
  const raw = !["", "0"].includes(process.env.TSGCOV_RAW ?? "");
  try {
    return await frontEnd(args, {
      raw,
      onStart: tuneForBuild,
      print,
      printError,
      warn,
      complain,
      printProblems,
    });
  } catch (error) {
    if (!(error instanceof TsgcovError)) throw error;
    complain(error.message);
    return EXIT_TOOL_ERROR;
  }
}
