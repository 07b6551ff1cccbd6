import { TsgcovError } from "../../base/error.js";
import { NEWEST_GCOV, OLDEST_GCOV } from "../../front-ends/gcov/dialect.js";
import { runGcov } from "../../front-ends/gcov/run.js";
import { printError, printExactly } from "../print.js";

export function run(args: string[]): Promise<number> {
  return runGcov(args, { major: chosenVersion(), out: printExactly, err: printError });
}

function chosenVersion(): number | undefined {
  const text = process.env.TSGCOV_GCOV_VERSION;
  if (!text) return undefined;
  const major = Number(/^(\d+)(\.\d+)*$/.exec(text)?.[1]);
  if (major >= OLDEST_GCOV && major <= NEWEST_GCOV) return major;
  throw new TsgcovError(
    `TSGCOV_GCOV_VERSION is "${text}". Set it to a GCC version from ${OLDEST_GCOV} to ${NEWEST_GCOV}, or unset it.`,
  );
}
