// Tells device logs from the reports among the inputs, and gives their dumps to the objects. No file is written.
import { MAX_STREAM_BYTES } from "../base/limits.js";
import type { Dump } from "../gcda/device-log/findings.js";
import { type DeviceLog, readDeviceLog } from "../gcda/device-log/read.js";
import { inputName } from "../io/bounded.js";
import { readIfWanted } from "../io/chunks.js";
import { withSlashes } from "../io/foreign-paths.js";
import { join } from "../io/paths.js";
import type { InputFile } from "./find.js";
import { type FoundInputs, Pairing } from "./pair.js";
import { type Problem, problemOf, reportProblemOf } from "./problem.js";

/** A file with one of these suffixes is taken for a report without a look inside, as there may be thousands. */
const REPORT_SUFFIX = /\.(info|lcov|json|xml)(\.gz)?$/i;
/** The start of lcov, JSON or XML, after any byte-order mark. A log may well open with a bare bracket. */
const REPORT_START = /^[\s\xef\xbb\xbf\xfe\xff]*((#.*[\r\n]+)*(TN|SF):|\{\s*"|<(\?xml|!|coverage))/;

/** Moves the device logs out of `found.reports`, and adds each dump in them to its object as one more run. */
export function withDeviceLogs(found: FoundInputs): FoundInputs {
  const pairing = new Pairing(found.objects);
  const problems = [...found.problems];
  const reports: InputFile[] = [];
  let { countsFiles } = found;
  for (const file of found.reports) {
    const log = REPORT_SUFFIX.test(file.path) ? undefined : readIfLog(file.path, problems);
    if (!log) reports.push(file);
    for (const fault of log?.faults ?? []) problems.push({ ...problemOf(fault), kind: "bad-dump" });
    for (const dump of log?.dumps ?? []) addDump(dump, pairing);
    countsFiles += log?.dumps.length ?? 0;
  }
  return {
    ...found,
    objects: pairing.objects,
    reports,
    countsFiles,
    problems: problems.concat(pairing.problems),
  };
}

/**
 * Undefined for a file that is no log, and so is to be read as a report. A file that cannot be read is added to
 * `problems`, and gives an empty log.
 */
function readIfLog(path: string, problems: Problem[]): DeviceLog | undefined {
  // Without its NULs, UTF-16 reads as ASCII.
  const mayBeLog = (start: Buffer): boolean =>
    !REPORT_START.test(start.toString("latin1", 0, 4096).replaceAll("\0", ""));
  try {
    return readIfWanted(path, MAX_STREAM_BYTES, mayBeLog, (bytes) => {
      const log = readDeviceLog(bytes, inputName(path));
      return log.dumps.length + log.faults.length > 0 ? log : undefined;
    });
  } catch (error) {
    problems.push(reportProblemOf(error));
    return { dumps: [], faults: [] };
  }
}

/**
 * Pairs a dump with its notes by the rules for a counts file under `GCOV_PREFIX`, which allow for a build that has
 * moved. `/device` stands in for that prefix.
 */
function addDump({ path, bytes, label }: Dump, pairing: Pairing): void {
  const object = pairing.add({ path: label, absolute: join("/device", withSlashes(path)), bytes });
  if (object) (object.dumps ??= new Map()).set(label, bytes);
}
