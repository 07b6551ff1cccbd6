import { FormatError } from "../base/error.js";
import { readDeviceLog } from "../gcda/device-log/read.js";
import { weighProfile } from "../gcda/merge.js";
import { type Profile, readProfile } from "../gcda/profile.js";
import { withSlashes } from "../io/foreign-paths.js";
import { fromNative, isWithin, join, resolve } from "../io/paths.js";
import { addCounts, type Addition } from "./add.js";
import { type Log, warnIfNewer } from "./log.js";

export interface StreamOptions {
  /** How many times the runs count: those in the files already, and those in the stream. */
  weights?: readonly number[];
  ignoreStamp?: boolean;
  /** GCOV_PREFIX and GCOV_PREFIX_STRIP. */
  prefix?: string;
  strip?: number;
}

/** Adds each sound dump in a device's output to the counts file that it names, and gives the paths written. */
export function mergeStream(bytes: Buffer, file: string, options: StreamOptions, log: Log): string[] {
  const { weights: [fileWeight, streamWeight] = [1, 1], ignoreStamp, prefix } = options;
  const { dumps, faults } = readDeviceLog(bytes, file);
  if (dumps.length + faults.length === 0)
    throw new FormatError(
      file,
      "it holds no counts in the form of GCC's stream, Zephyr, NuttX or embedded-gcov",
    );
  for (const fault of faults) log.problems.push(fault);
  const additions: Addition[] = [];
  for (const dump of dumps) {
    const path = relocated(dump.path, options);
    const load = (): Profile => {
      const profile = readProfile(dump.bytes, dump.label);
      warnIfNewer(log, file, profile.header);
      weighProfile(profile, streamWeight);
      return profile;
    };
    if (!prefix || isWithin(resolve(path), resolve(prefix))) additions.push({ path, load });
    else
      log.problems.push(
        new FormatError(dump.label, `left out: its name leads outside GCOV_PREFIX, ${prefix}`),
      );
  }
  return addCounts(additions, { fileWeight, ignoreStamp }, log);
}

/** As in libgcov: a drive and leading folders are stripped, but never the file's name, and the prefix goes in front. */
function relocated(path: string, { prefix = "", strip = 0 }: StreamOptions): string {
  if (!prefix && !strip) return fromNative(path);
  const parts = withSlashes(path)
    .replace(/^(\/?[A-Z]:)?\//i, "")
    .split("/");
  return join(prefix || ".", parts.slice(Math.min(strip, parts.length - 1)).join("/"));
}
