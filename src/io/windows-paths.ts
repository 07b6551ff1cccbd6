// Windows paths as tsgcov holds them: `C:/dir/file` or `//server/share/file`, which node:fs accepts as they are.
import { posix, win32 } from "node:path";

/** With `/` between its parts and its drive in upper case, and without the `\\?\` of a long path. */
export function fromNative(path: string): string {
  return path
    .replaceAll("\\", "/")
    .replace(/^\/\/\?\/(?=[a-z]:)|(?<=^\/\/)\?\/UNC\//i, "")
    .replace(/^[a-z]:/, (drive) => drive.toUpperCase());
}

export function toNative(path: string): string {
  return path.replaceAll("/", "\\");
}

export function basename(path: string, suffix?: string): string {
  return win32.basename(path, suffix);
}

export function dirname(path: string): string {
  return fromNative(win32.dirname(path));
}

export function isAbsolute(path: string): boolean {
  return win32.isAbsolute(path);
}

export function join(...parts: string[]): string {
  return fromNative(win32.join(...parts));
}

export function normalize(path: string): string {
  return fromNative(win32.normalize(path));
}

export function relative(from: string, to: string): string {
  return fromNative(win32.relative(from, to));
}

/** A path like `/home/x` was recorded on another system, so it is given no drive. */
export function resolve(...parts: string[]): string {
  const inner = parts.map(fromNative);
  const isForeign = /^\/(?!\/)/.test(inner.findLast(isAbsolute) ?? "");
  return isForeign ? posix.resolve(...inner) : fromNative(win32.resolve(...parts));
}
