/** The file names that gcov derives: of its inputs, of sources, and of what it writes. */
import { createHash } from "node:crypto";
import { encodeName } from "../../base/byte-names.js";
import { fromNative, IS_WINDOWS, withSlash } from "../../io/paths.js";
import { statOf } from "../../io/read.js";
import type { GcovDialect } from "./dialect.js";
import type { GcovOptions } from "./options.js";

/** The path of an input's notes and counts, without the extension. */
export function inputStem(input: string, objectPath: string): string {
  let path = objectPath || input;
  if (objectPath && statOf(objectPath)?.isDirectory()) {
    path = withSlash(fromNative(objectPath)) + baseName(input);
  }
  return fromNative(path).replace(/\.[^./]*$/, "");
}

/** Drops `.` and doubled slashes. `dir/..` goes only if `dir` exists, so this is not path.normalize. */
export function canonicalName(name: string): string {
  const parts: string[] = [];
  // What comes before a `..` that had to stay is never taken back.
  let fixed = 0;
  for (const [index, part] of fromNative(name).split("/").entries()) {
    if (part === "." || (part === "" && index > 0)) continue;
    if (part !== "..") parts.push(part);
    else if (parts.length <= fixed || !statOf(parts.join("/"))) fixed = parts.push(part);
    // Going up from a folder in the root makes gcov lose the leading slash.
    else parts.length -= parts.length === 2 && parts[0] === "" ? 2 : 1;
  }
  return parts.join("/");
}

/** A source's name as it is shown: without the `-s` prefix. */
export function shownName(name: string, sourcePrefix: string): string {
  return sourcePrefix && name.startsWith(`${fromNative(sourcePrefix)}/`)
    ? name.slice(sourcePrefix.length + 1)
    : name;
}

export function listingFileName(input: string, source: string, options: GcovOptions): string {
  const shorten = options.preservePaths ? flatten : baseName;
  if (options.hashNames) return `${shorten(source)}##${md5(source)}.gcov`;
  const prefix = options.longNames && input !== source ? `${shorten(input)}##` : "";
  return `${prefix}${shorten(source)}.gcov`;
}

export function jsonFileName(input: string, options: GcovOptions, dialect: GcovDialect): string {
  let name = baseName(input);
  if (dialect.jsonNamedByStem) {
    name = withoutExtension(name);
    if (options.hashNames) name += `##${md5(input)}`;
    else if (options.preservePaths && baseName(input) !== input)
      name = withoutExtension(`${name}##${flatten(input)}`);
  }
  return `${name}.gcov.json.gz`;
}

function baseName(path: string): string {
  return fromNative(path).replace(/^.*\//s, "");
}

function withoutExtension(name: string): string {
  return name.replace(/\.[^.]*$/, "");
}

function flatten(path: string): string {
  // A colon cannot be part of a file's name on Windows, where gcov writes the drive as `C~`.
  return (IS_WINDOWS ? fromNative(path).replace(/(?<=^[A-Z]):/, "~") : path)
    .split("/")
    .map((part) => (part === ".." ? "^" : part))
    .join("#");
}

function md5(text: string): string {
  return createHash("md5").update(encodeName(text)).digest("hex");
}
