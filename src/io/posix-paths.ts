// Paths on Linux and macOS, where the system's own form is the inner form.
import { posix } from "node:path";

/* eslint-disable @typescript-eslint/unbound-method -- The functions of node:path do not use `this`. */

export function fromNative(path: string): string {
  return path;
}

export const toNative = fromNative;

export function basename(path: string, suffix = ""): string {
  return keepingBytes(posix.basename, path, suffix);
}

export function dirname(path: string): string {
  return path.isWellFormed() ? posix.dirname(path) : keepingBytes(posix.dirname, path);
}

export const { isAbsolute } = posix;

export function join(...parts: string[]): string {
  return keepingBytes(posix.join, ...parts);
}

export function normalize(path: string): string {
  return keepingBytes(posix.normalize, path);
}

export function relative(from: string, to: string): string {
  return keepingBytes(posix.relative, from, to);
}

export function resolve(...parts: string[]): string {
  return keepingBytes(posix.resolve, ...parts);
}

/**
 * A name that is not UTF-8 holds lone surrogates (see `decodeName`), which `node:path` in the executable's runtime
 * would replace. So each passes through it as four hex digits after a NUL, which no path on a disk has.
 */
function keepingBytes(operation: (...paths: string[]) => string, ...paths: string[]): string {
  if (paths.every((path) => path.isWellFormed())) return operation(...paths);
  const hidden = paths.map((path) =>
    path.replace(/[\0\udc80-\udcff]/gu, (unit) => `\0${unit.charCodeAt(0).toString(16).padStart(4, "0")}`),
  );
  return operation(...hidden).replace(/\0(\w{4})/g, (_, digits: string) =>
    String.fromCharCode(parseInt(digits, 16)),
  );
}
