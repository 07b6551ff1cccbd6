/** gcov from its command line to its exit code. */
import { awaitWriters } from "../../gcda/journal/writers.js";
import { packageVersion } from "../../io/installed.js";
import { ByteWriter } from "../../report/byte-writer.js";
import { FileBuffer } from "../../wire/file-buffer.js";
import { parseArguments } from "./arguments.js";
import { newBatch } from "./batch.js";
import { type GcovDialect, dialectOf, firstRelease, NEWEST_GCOV } from "./dialect.js";
import { type GcovFlag, flagsOf, GcovUsageError } from "./flags.js";
import { readInput } from "./inputs.js";
import { type Invocation, overallDialect, type Streams } from "./invocation.js";
import { inputStem } from "./names.js";
import type { GcovOptions } from "./options.js";
import { writeBatch } from "./output.js";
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

async function annotate(options: GcovOptions, { out, err }: Streams, pinned?: GcovDialect): Promise<number> {
  const call: Invocation = {
    out,
    err,
    options,
    notesBuffer: new FileBuffer(),
    writer: new ByteWriter(),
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
    writeBatch(call, batch, input);
    batch = newBatch(batch);
    // gcov forgets its filters after the first JSON file, but not that there was an `--include`.
    options.filters = [];
  }
  const dialect = overallDialect(call);
  if (dialect.grandTotal && !options.stdout) out(linesSummary(call.linesExecuted, call.lines));
  return dialect.exitCodes ? call.status : 0;
}

/** lcov and gcovr read this and the version, to learn which flags and JSON format to expect. */
function helpText(flags: GcovFlag[]): string {
  const rows = flags.map((flag) => `  ${spelling(flag).padEnd(33)} ${flag.help}`);
  return [
    "Usage: tsgcov gcov [OPTION...] FILE...",
    "       tsgcov-gcov [OPTION...] FILE...",
    "",
    "Annotate sources with their counts, as gcov does. Each FILE is a source, object, notes or counts file.",
    "",
    // lcov takes the first long flag of each line, so each flag has one line.
    ...rows,
    "",
    "tsgcov gcov gives each file the output of its own compiler's gcov; tsgcov-gcov gives the newest gcov's.",
    "Set TSGCOV_GCOV_VERSION to a GCC major version to get that gcov's flags and output from both.",
    "",
    "Examples:",
    "  tsgcov gcov -b -o build src/main.c",
    "  TSGCOV_GCOV_VERSION=12 tsgcov-gcov build/main.gcda",
    "",
  ].join("\n");
}

function spelling({ short, long, value, defaultValue }: GcovFlag): string {
  const suffix = !value ? "" : defaultValue ? `[=${value}]` : ` ${value}`;
  return `${short ? `-${short[0]},` : "   "} --${long[0]}${suffix}`;
}

/** Callers skip what is in parentheses, and take the number after it as GCC's version. */
function versionText(dialect: GcovDialect, tsgcovVersion: string): string {
  const format = dialect.jsonFormat2 ? "JSON format version: 2\n" : "";
  return `gcov (tsgcov ${tsgcovVersion}) ${firstRelease(dialect)}\n${format}`;
}
