// Paths in notes, reports and diffs, which may have been written on another system than this one.
import { fromNative, IS_WINDOWS } from "./paths.js";

/** Whether it starts with a drive or a network share. */
export function isWindowsPath(path: string): boolean {
  return /^([A-Za-z]:[\\/]|\\\\)/.test(path);
}

/** A sign that a relative path is from Windows, but no proof: elsewhere a file's name may hold a backslash. */
export function hasBackslash(path: string): boolean {
  return path.includes("\\");
}

/** The path with `/` between its parts. Away from Windows `C:\src` becomes `/C:/src`, so that it is absolute. */
export function withSlashes(path: string, fromWindows = isWindowsPath(path)): string {
  if (IS_WINDOWS || !fromWindows) return fromNative(path);
  return path.replaceAll("\\", "/").replace(/^[a-z]:\//i, (drive) => `/${drive.toUpperCase()}`);
}

/** Whether a path that `withSlashes` gave is on a drive of Windows, where letter case does not count. */
export function hasDrive(path: string): boolean {
  return /^\/?[A-Z]:/.test(path);
}
