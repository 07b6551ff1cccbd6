import { readBytes } from "../io/read.js";
import { TsgcovError } from "../wire/error.js";
import { mergeProfiles } from "./merge.js";
import { readProfile, writeProfile } from "./profile.js";

/** The bytes of the counts file that libgcov would leave after the runs of all these files of one object. */
export function sumCounts(paths: readonly string[]): Uint8Array {
  const [first, ...rest] = paths;
  if (first === undefined) throw new TsgcovError("there are no counts files to sum");
  const total = readProfile(readBytes(first), first);
  for (const path of rest) mergeProfiles(total, readProfile(readBytes(path), path));
  return writeProfile(total);
}
