import { append } from "../../base/lists.js";
import { mergeProfiles, weighProfile } from "../../gcda/merge.js";
import { type Profile, readProfile, writeProfile } from "../../gcda/profile.js";
import { readStream, type StreamEntry } from "../../gcda/stream.js";
import { statOf } from "../../io/read.js";
import { writeWhole } from "../../io/write.js";
import { FormatError } from "../../wire/error.js";
import { isCountsName, loadProfile } from "./inputs.js";
import { attempt, type Log, warnIfNewer } from "./log.js";
import { namingFunctions } from "./names.js";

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
  const byPath = new Map<string, StreamEntry[]>();
  // The entries before any damage are whole, and are kept.
  attempt(log, () => {
    for (const entry of readStream(bytes, file)) {
      // The stream comes from another machine, and must not choose any other file to overwrite.
      if (!isCountsName(entry.path))
        throw new FormatError(file, `${entry.path} is not a .gcda file`, entry.offset);
      append(byPath, relocated(entry.path, options), entry);
    }
  });
  const written: string[] = [];
  for (const [path, entries] of byPath) {
    attempt(log, () => {
      writeWhole(path, writeProfile(namingFunctions(() => addEntries(path, entries, file, options, log))));
      written.push(path);
    });
  }
  return written;
}

function addEntries(
  path: string,
  entries: StreamEntry[],
  file: string,
  options: StreamOptions,
  log: Log,
): Profile {
  const { weights: [fileWeight, streamWeight] = [1, 1], ignoreStamp } = options;
  const read = ({ counts, offset }: StreamEntry): Profile => {
    const profile = readProfile(counts, `${file} (the entry at byte ${offset})`);
    warnIfNewer(log, file, profile.header);
    weighProfile(profile, streamWeight);
    return profile;
  };
  const exists = Boolean(statOf(path)?.size);
  const total = exists ? loadProfile(path, log) : read(entries[0]);
  if (exists) weighProfile(total, fileWeight);
  for (const entry of entries.slice(exists ? 0 : 1)) mergeProfiles(total, read(entry), ignoreStamp);
  // A target does not count its runs, but libgcov will not add to a file without a summary.
  if (total.before.length === 0) total.before.push({ kind: "summary", runs: 0, sumMax: 0 });
  return total;
}

/** As in libgcov: leading folders are stripped, but never the file's name, and the prefix goes in front. */
function relocated(path: string, { prefix = "", strip = 0 }: StreamOptions): string {
  if (!prefix && !strip) return path;
  const parts = path.replace(/^\//, "").split("/");
  return `${(prefix || ".").replace(/\/$/, "")}/${parts.slice(Math.min(strip, parts.length - 1)).join("/")}`;
}
