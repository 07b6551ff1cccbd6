// Opens an object file, a program or a shared library, whatever its format.
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { MAX_FILE_BYTES, tooLarge } from "../base/limits.js";
import { onFile } from "../io/errors.js";
import { diskPath, READ_AT_ONCE } from "../io/read.js";
import { type Binary, FileWindow } from "./binary.js";
import { Elf, isElf } from "./elf.js";
import { isMachO, MachO, universalParts } from "./mach-o.js";
import { coffHeaderOffset, Pe } from "./pe.js";

const SMALLEST_HEADER = 20;

/**
 * Calls `use` while the file is open. Undefined for a file that is no binary. A universal Mach-O file gives that of its
 * first processor. Throws a `FileError` or a `FormatError`.
 */
export function withBinary<T>(path: string, use: (binary: Binary) => T): T | undefined {
  return withWindow(path, (file) => {
    const [first] = binariesIn(file);
    return first && use(first);
  });
}

/** None for a file of another kind, and one for each processor of a universal Mach-O file. */
export function binariesIn(file: FileWindow): Binary[] {
  const start = startOf(file);
  if (!start) return [];
  if (isElf(start)) return [new Elf(file, start)];
  if (isMachO(start)) return [new MachO(file, start)];
  const parts = universalParts(file, start);
  if (parts)
    return parts.flatMap((part) => {
      const inner = startOf(part);
      return inner && isMachO(inner) ? [new MachO(part, inner)] : [];
    });
  const headerAt = coffHeaderOffset(file, start);
  return headerAt === undefined ? [] : [new Pe(file, headerAt)];
}

function startOf(file: FileWindow): Buffer | undefined {
  return file.size < SMALLEST_HEADER ? undefined : file.read(0, Math.min(file.size, 64), "its header");
}

export function windowOnBytes(name: string, bytes: Buffer): FileWindow {
  return new FileWindow(name, bytes.length, (at, length) => bytes.subarray(at, at + length));
}

/** Calls `use` while the file is open. A pipe or a device is empty. Throws a `FileError`. */
export function withWindow<T>(path: string, use: (file: FileWindow) => T): T {
  const reading = <R>(act: () => R): R => onFile(path, "read", act);
  const descriptor = reading(() => openSync(diskPath(path), READ_AT_ONCE));
  const readAt = (offset: number, length: number): Buffer => {
    if (length > MAX_FILE_BYTES) throw tooLarge(`a section of ${path}`, MAX_FILE_BYTES);
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, length && reading(() => readSync(descriptor, bytes, 0, length, offset)));
  };
  try {
    const stats = reading(() => fstatSync(descriptor));
    return use(new FileWindow(path, stats.isFile() ? stats.size : 0, readAt));
  } finally {
    closeSync(descriptor);
  }
}
