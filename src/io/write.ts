import { closeSync, fchmodSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { FileError } from "./errors.js";
import { makeFolder } from "./folders.js";
import { basename, dirname, join } from "./paths.js";
import { type Content, piecesOf } from "./pieces.js";
import { diskPath, statOf } from "./read.js";
import { resolvedPath } from "./resolved.js";

/** The path that stands for standard output. */
export const STANDARD_OUTPUT = "-";

/**
 * Writes a file so that it appears whole or not at all, and makes its folder. A link is written through,
 * and a device or a pipe directly. Throws a `FileError`.
 */
export function writeWhole(path: string, content: Content): void {
  try {
    const existing = statOf(path);
    if (existing && !existing.isFile()) return writePieces(path, "w", content);
    if (!existing) makeFolder(dirname(path));
    replace(existing ? resolvedPath(path) : path, content, existing?.mode);
  } catch (error) {
    throw error instanceof Error && "syscall" in error ? new FileError(path, "write", error) : error;
  }
}

/** Letters and digits for the name of a temporary file. */
export function randomId(): string {
  return Math.floor(Math.random() * 2 ** 48).toString(36);
}

function replace(path: string, content: Content, mode?: number): void {
  // The name is this write's own: threads share a process id, and a link that lay in wait must not be written through.
  const temporary = join(dirname(path), `.${basename(path).slice(0, 50)}.${randomId()}.tmp`);
  try {
    writePieces(temporary, "wx", content, mode);
    renameSync(diskPath(temporary), diskPath(path));
  } catch (error) {
    rmSync(diskPath(temporary), { force: true });
    throw error;
  }
}

function writePieces(path: string, flags: "w" | "wx", content: Content, mode?: number): void {
  const descriptor = openSync(diskPath(path), flags, mode);
  try {
    for (const piece of piecesOf(content)) writeFileSync(descriptor, piece);
  } finally {
    closeSync(descriptor);
  }
}

/** Writes a file that must not exist yet. `mode` is set exactly, whatever the umask. Throws the system's error. */
export function createFile(path: string, bytes: Uint8Array, mode?: number): void {
  // Given a path, `writeFileSync` in the executable's runtime also truncates the file, which takes as long as the
  // write.
  const descriptor = openSync(diskPath(path), "wx");
  try {
    writeFileSync(descriptor, bytes);
    if (mode !== undefined) fchmodSync(descriptor, mode);
  } finally {
    closeSync(descriptor);
  }
}
