import { weighProfile } from "../../gcda/merge.js";
import { type Profile, readProfile } from "../../gcda/profile.js";
import { readStream } from "../../gcda/stream.js";
import { FormatError } from "../../wire/error.js";
import { addCounts, type Addition } from "./add.js";
import { isCountsName } from "./inputs.js";
import { attempt, type Log, warnIfNewer } from "./log.js";

export interface StreamOptions {
  /** How many times the runs count: those in the files already, and those in the stream. */
  weights?: readonly number[];
  ignoreStamp?: boolean;
  /** GCOV_PREFIX and GCOV_PREFIX_STRIP. */
  prefix?: string;
  strip?: number;
}

/** Adds each entry of a stream to the counts file that it names, and gives the paths written. */
export function mergeStream(bytes: Buffer, file: string, options: StreamOptions, log: Log): string[] {
  const { weights: [fileWeight, streamWeight] = [1, 1], ignoreStamp } = options;
  const additions: Addition[] = [];
  // The entries before any damage are whole, and are kept.
  attempt(log, () => {
    for (const { path, counts, offset } of readStream(bytes, file)) {
      // The stream comes from another machine, and must not choose any other file to overwrite.
      if (!isCountsName(path)) throw new FormatError(file, `${path} is not a .gcda file`, offset);
      const load = (): Profile => {
        const profile = readProfile(counts, `${file} (the entry at byte ${offset})`);
        warnIfNewer(log, file, profile.header);
        weighProfile(profile, streamWeight);
        return profile;
      };
      additions.push({ path: relocated(path, options), load });
    }
  });
  return addCounts(additions, { fileWeight, ignoreStamp }, log);
}

/** As in libgcov: leading folders are stripped, but never the file's name, and the prefix goes in front. */
function relocated(path: string, { prefix = "", strip = 0 }: StreamOptions): string {
  if (!prefix && !strip) return path;
  const parts = path.replace(/^\//, "").split("/");
  return `${(prefix || ".").replace(/\/$/, "")}/${parts.slice(Math.min(strip, parts.length - 1)).join("/")}`;
}
