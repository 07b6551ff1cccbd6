import { FormatError } from "../base/error.js";
import type { Dump } from "../gcda/device-log/findings.js";
import { readDeviceLog } from "../gcda/device-log/read.js";
import { weighProfile } from "../gcda/merge.js";
import { type Profile, readProfile } from "../gcda/profile.js";
import { withSlashes } from "../io/foreign-paths.js";
import { fromNative, isTopFolder, isWithin, join, resolve } from "../io/paths.js";
import { resolvedPath } from "../io/resolved.js";
import { addCounts, type Addition } from "./add.js";
import { type Log, warnIfNewer } from "./log.js";
import { notesBeside } from "./notes.js";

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
  const { weights: [fileWeight, streamWeight] = [1, 1], ignoreStamp } = options;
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
    const refusal = refusalOf(path, dump, options);
    if (refusal) log.problems.push(new FormatError(dump.label, `left out: ${refusal}`));
    else additions.push({ path, load });
  }
  return addCounts(additions, { fileWeight, ignoreStamp }, log);
}

/**
 * A log may come from anyone. So it writes only under GCOV_PREFIX or, without that, under the working folder, and
 * beyond those only beside the notes that its counts belong to. Undefined where it may write.
 */
function refusalOf(path: string, dump: Dump, { prefix, ignoreStamp }: StreamOptions): string | undefined {
  if (prefix && !isWithin(resolve(path), resolve(prefix)))
    return `its name leads outside GCOV_PREFIX, ${prefix}`;
  const home = resolvedPath(prefix || ".");
  if (isWithin(resolvedPath(path), home) && (prefix || !isTopFolder(home))) return undefined;
  const stamp = notesBeside(path)?.header.stamp;
  if (stamp !== undefined && (ignoreStamp || stamp === readProfile(dump.bytes, dump.label).header.stamp))
    return undefined;
  return `${path} is outside ${prefix ? "GCOV_PREFIX" : "the working folder"}, and its build's notes are not there. Set GCOV_PREFIX to the folder that is to hold it`;
}

/** As in libgcov: a drive and leading folders are stripped, but never the file's name, and the prefix goes in front. */
function relocated(path: string, { prefix = "", strip = 0 }: StreamOptions): string {
  if (!prefix && !strip) return fromNative(path);
  const parts = withSlashes(path)
    .replace(/^(\/?[A-Z]:)?\//i, "")
    .split("/");
  return join(prefix || ".", parts.slice(Math.min(strip, parts.length - 1)).join("/"));
}
