import { TsgcovError } from "../base/error.js";
import { append } from "../base/lists.js";
import { STANDARD_INPUT } from "../io/bounded.js";
import { isFile } from "../io/read.js";
import { addReport, type Origin } from "./read.js";
import { type ReadOptions, ReportSums, type Summed } from "./sums.js";

/**
 * Sums any number of reports, in groups. `groupOf` is asked once for each report that could be read, in their
 * order. Each other one is left out whole, and `onError` hears why.
 *
 * All files are first read into the same sums, in the hope that they are sound and of one group. If they are not,
 * the sound ones are read again. That costs less than keeping each apart until its end is known to be good.
 */
export function sumReports<Group>(
  paths: readonly string[],
  options: ReadOptions,
  groupOf: (origin: Origin) => Group,
  onError: (error: TsgcovError) => void,
): Map<Group, Summed> {
  // A pipe can be read only once.
  const files = paths.filter((path) => path !== STANDARD_INPUT && isFile(path));
  const together = sumTogether(files, options);
  const members = new Map<Group, string[]>();
  const apart = new Map<Group, ReportSums>();
  for (const path of paths) {
    const origin = together.origins.get(path);
    if (origin) append(members, groupOf(origin), path);
    else {
      const sums = new ReportSums(options);
      const alone = orError(() => addReport(path, sums, false));
      if (alone instanceof TsgcovError) onError(alone);
      else {
        const group = groupOf(alone);
        if (apart.has(group)) apart.get(group)!.add(sums.finish());
        else apart.set(group, sums);
      }
    }
  }
  const groups = new Map<Group, Summed>();
  for (const [group, own] of members) {
    const summed = (members.size === 1 && together.summed) || sumTogether(own, options).summed;
    if (!summed) throw new TsgcovError(`a report changed while it was read, perhaps ${own[0]}. Try again.`);
    if (apart.has(group)) apart.get(group)!.add(summed);
    else groups.set(group, summed);
  }
  for (const [group, sums] of apart) groups.set(group, sums.finish());
  return groups;
}

/**
 * Gives the origin of each report that could be read. It gives no sums if a report failed after a part of it had been
 * added, as that part cannot be taken out again.
 */
function sumTogether(
  paths: readonly string[],
  options: ReadOptions,
): { origins: Map<string, Origin>; summed?: Summed } {
  const sums = new ReportSums(options);
  const origins = new Map<string, Origin>();
  let isSpoilt = false;
  for (const path of paths) {
    const before = sums.additions;
    const origin = orError(() => addReport(path, sums, paths.length > 1));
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
    if (error instanceof TsgcovError) return error;
    throw error;
  }
}
