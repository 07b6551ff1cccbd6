/** gcov from its command line to its exit code. */
import { awaitWriters } from "../../io/journal/writers.js";
import { packageVersion } from "../../io/version.js";
import { parseArguments } from "./arguments.js";
import { newBatch } from "./batch.js";
import { type Dialect, dialectOf, NEWEST_GCOV } from "./dialect.js";
import { flagsOf, GcovUsageError } from "./flags.js";
import { helpText, versionText } from "./help.js";
import { readInput } from "./inputs.js";
import { type Invocation, overallDialect, type Streams } from "./invocation.js";
import { inputStem } from "./names.js";
import type { GcovOptions } from "./options.js";
import { writeBatch } from "./output.js";
import { solveBatch } from "./solve.js";
import { linesSummary } from "./summary.js";

export interface GcovSetup extends Streams {
  /** The gcov to be for all files. Without it, each file gets that of its own compiler. */
  major?: number;
}

const USAGE_ERROR = 1;

/** Reads and writes relative to the working directory. Returns gcov's exit code. */
export async function runGcov(args: readonly string[], setup: GcovSetup): Promise<number> {
  const dialect = dialectOf(setup.major ?? NEWEST_GCOV);
  const flags = flagsOf(dialect.major);
  let options: GcovOptions;
  try {
    options = parseArguments(args, flags);
  } catch (error) {
    if (!(error instanceof GcovUsageError)) throw error;
    setup.err(`tsgcov gcov: ${error.message}\nRun "tsgcov gcov --help" for usage.\n`);
    return USAGE_ERROR;
  }
  if (options.help) setup.out(helpText(flags));
  else if (options.version) setup.out(versionText(dialect, packageVersion()));
  else return annotate(options, setup, setup.major === undefined ? undefined : dialect);
  return 0;
}

async function annotate(options: GcovOptions, { out, err }: Streams, pinned?: Dialect): Promise<number> {
  const call: Invocation = {
    out,
    err,
    options,
    pinned,
    newest: undefined,
    seen: new Set(),
    explainedNewerSource: false,
    status: 0,
    lines: 0,
    linesExecuted: 0,
  };
  const { inputs } = options;
  awaitWriters(inputs.map((input) => `${inputStem(input, options.objectPath)}.gcda`));
  let batch = newBatch();
  for (const [index, input] of inputs.entries()) {
    if (options.progress) out(`Processing file ${index + 1} out of ${inputs.length}\n`);
    await readInput(call, batch, input);
    if (!options.json && index < inputs.length - 1) continue;
    writeBatch(call, batch, solveBatch(call, batch), input);
    batch = newBatch(batch);
    // gcov forgets its filters after the first JSON file, but not that there was an `--include`.
    options.filters = [];
  }
  const dialect = overallDialect(call);
  if (dialect.grandTotal && !options.stdout) out(linesSummary(call.linesExecuted, call.lines));
  return dialect.exitCodes ? call.status : 0;
}
