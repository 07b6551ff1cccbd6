import { newLog } from "../counts/log.js";
import { deleteFiles, findCountsFiles } from "../counts/reset.js";
import type { Host } from "./host.js";

/** Deletes the counts files that the paths name or hold, as `reset` does, and names those that it cannot. */
export function deleteCounts(
  paths: readonly string[],
  host: Host,
  {
    isWanted = () => true,
    followLinks,
  }: { isWanted?: (file: string) => boolean; followLinks?: boolean } = {},
): { deleted: number; isComplete: boolean } {
  const log = newLog();
  const deleted = deleteFiles(findCountsFiles(paths, log, followLinks).filter(isWanted), log);
  for (const { message } of log.problems) host.complain(message);
  return { deleted: deleted.length, isComplete: log.problems.length === 0 };
}
