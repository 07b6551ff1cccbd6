import { statSync } from "node:fs";
import { TsgcovError } from "../base/error.js";
import { MAX_FILE_BYTES } from "../base/limits.js";
import { append, compareText } from "../base/lists.js";
import { isCountsName } from "../build/find.js";
import { awaitWriters, walkAfterWriters } from "../gcda/journal/writers.js";
import { readWhenWritten } from "../gcda/load.js";
import { type Profile, readProfile } from "../gcda/profile.js";
import { readBounded } from "../io/bounded.js";
import { onFile } from "../io/errors.js";
import { diskPath } from "../io/read.js";
import { realPath } from "../io/resolved.js";
import { walk } from "../io/walk.js";
import { type Log, warnIfNewer } from "./log.js";

/** Counts files, or folders of them, matched up object by object. */
export interface MatchedInputs {
  paths: readonly string[];
  /**
   * For each object, by its path within the folders, the positions in `paths` that have it. Files are one object, "".
   */
  objects: Map<string, number[]>;
}

/** Throws a `FileError` for a path that is not there. */
export function isFolder(path: string): boolean {
  return onFile(path, "read", () => statSync(diskPath(path)).isDirectory());
}

export function areFolders(paths: readonly string[]): boolean {
  const kinds = paths.map(isFolder);
  if (kinds.includes(true) && kinds.includes(false)) {
    const [folder, file] = [paths[kinds.indexOf(true)], paths[kinds.indexOf(false)]];
    throw new TsgcovError(`${folder} is a folder and ${file} is a file. Give only files, or only folders.`);
  }
  return kinds[0];
}

/** Waits for any command that is writing the inputs, and undoes one that was interrupted. */
export function awaitInputWriters(paths: readonly string[]): void {
  awaitWriters(paths);
  for (const path of paths.filter(isFolder))
    walkAfterWriters(path, { wanted: () => false, followLinks: true });
}

/** What an earlier call left in `output` is not taken as input, unless `output` is one of the paths. */
export function matchInputs(paths: readonly string[], output?: string): MatchedInputs {
  if (!areFolders(paths)) return { paths, objects: new Map([["", paths.map((_, index) => index)]]) };
  const objects = new Map<string, number[]>();
  const written = output === undefined ? "" : `${realPath(output)}/`;
  paths.forEach((folder, index) => {
    const real = `${realPath(folder)}/`;
    const skipped = written.startsWith(real) ? written.slice(real.length) : "";
    for (const path of walk(folder, { wanted: isCountsName, followLinks: true })) {
      const object = path.slice(folder.length).replace(/^\//, "");
      if (skipped && object.startsWith(skipped)) continue;
      append(objects, object, index);
    }
  });
  if (objects.size === 0) {
    const advice = "A program built with --coverage writes them when it exits.";
    throw new TsgcovError(`no .gcda files in ${paths.join(", ")}. ${advice}`);
  }
  return { paths, objects: new Map([...objects].sort(([a], [b]) => compareText(a, b))) };
}

/** Where an object lies under one of the inputs, or under the output. */
export function pathOf(base: string, object: string): string {
  return !object || base.endsWith("/") ? base + object : `${base}/${object}`;
}

export function readCountsFile(path: string): Buffer {
  return readBounded(path, MAX_FILE_BYTES);
}

/** A caller that has read the file already passes its `bytes`, since a pipe can be read only once. */
export function loadProfile(path: string, log: Log, bytes?: Buffer): Profile {
  const profile = readProfile(readWhenWritten(path, readCountsFile, bytes), path);
  warnIfNewer(log, path, profile.header);
  return profile;
}
