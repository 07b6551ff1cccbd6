// Sums many reports, and leaves out whole each one that cannot be read.
import { TsgcovError } from "../base/error.js";
import { append } from "../base/lists.js";
import { mergeSuiteTests } from "../coverage/tests.js";
import { STANDARD_INPUT } from "../io/bounded.js";
import { isFile } from "../io/read.js";
import type { ReportOrigin } from "./bases.js";
import { addReport } from "./read.js";
import { type SumOptions, ReportSums, type Summed, TooMuchError } from "./sums.js";
import { sumOnThreads, threadsFor } from "./threads.js";

/**
 * Sums any number of reports, in groups. `groupOf` is asked once for each report that could be read, in their order.
 * A report that cannot be read is left out whole, and `onError` hears why.
 *
 * All files are first read into the same sums, in the hope that they are sound and of one group. If they are not,
 * the sound ones are read again. That costs less than keeping each apart until its end is known to be good.
 */
export async function sumReports<Group>(
  paths: readonly string[],
  { jobs, ...options }: SumOptions & { jobs?: number },
  groupOf: (origin: ReportOrigin) => Group,
  onError: (error: TsgcovError) => void,
): Promise<Map<Group, Summed>> {
  // A pipe can be read only once.
  const files = paths.filter((path) => path !== STANDARD_INPUT && isFile(path));
  const together = await sumTogether(files.length > 1 ? files : [], options, true, jobs);
  /** The files that were read together, by group. */
  const members = new Map<Group, string[]>();
  /** Files in another layout than the quick reader of JSON takes. */
  const others = new Map<Group, string[]>();
  const groups = new Map<Group, Summed>();
  const add = (group: Group, part: Summed): void =>
    void groups.set(group, concatenated(groups.get(group), part));
  for (const path of paths) {
    const origin = together.origins.get(path);
    if (origin) {
      append(members, groupOf(origin), path);
      continue;
    }
    const sums = new ReportSums(options);
    const alone = orError(() => addReport(path, sums, false));
    if (alone instanceof TsgcovError) onError(alone);
    else if (files.length > 1 && isFile(path)) append(others, groupOf(alone), path);
    else add(groupOf(alone), sums.finish());
  }
  const again = async (own: string[], isQuick: boolean): Promise<Summed> => {
    const { summed, origins } = await sumTogether(own, options, isQuick, jobs);
    if (summed && own.every((path) => origins.has(path))) return summed;
    throw new TsgcovError(`a report changed while it was read, perhaps ${own[0]}. Try again.`);
  };
  for (const [group, own] of members)
    add(group, (members.size === 1 && together.summed) || (await again(own, true)));
  for (const [group, own] of others) add(group, await again(own, false));
  return groups;
}

function concatenated(a: Summed | undefined, b: Summed): Summed {
  if (!a) return b;
  return {
    own: a.own.concat(b.own),
    foreign: a.foreign.concat(b.foreign),
    counted: a.counted.concat(b.counted),
    uncompiled: a.uncompiled?.concat(b.uncompiled ?? []) ?? b.uncompiled,
    tests: mergeSuiteTests([a.tests, b.tests]),
  };
}

/**
 * Reads files into the same sums, and gives the origin of each that could be read. `isQuick` allows threads, and the
 * quick reader of JSON. It gives no sums if a report failed after a part of it had been added, as that part cannot be
 * taken out again.
 */
async function sumTogether(
  paths: readonly string[],
  options: SumOptions,
  isQuick: boolean,
  jobs: number | undefined,
): Promise<{ origins: Map<string, ReportOrigin>; summed?: Summed }> {
  const threads = isQuick && paths.length > 0 ? threadsFor(paths, jobs) : 1;
  const shared = threads > 1 && (await sumOnThreads(paths, options, threads));
  if (shared) return shared;
  const sums = new ReportSums(options);
  const origins = new Map<string, ReportOrigin>();
  let isSpoilt = false;
  for (const path of paths) {
    const before = sums.additions;
    const origin = orError(() => addReport(path, sums, isQuick));
    if (origin instanceof TsgcovError) isSpoilt ||= sums.additions > before;
    else origins.set(path, origin);
  }
  const summed = orError(() => sums.finish());
  if (summed instanceof TsgcovError) return { origins: new Map() };
  return { origins, summed: isSpoilt ? undefined : summed };
}

function orError<T>(read: () => T): T | TsgcovError {
  try {
    return read();
  } catch (error) {
    if (error instanceof TsgcovError && !(error instanceof TooMuchError)) return error;
    throw error;
  }
}
