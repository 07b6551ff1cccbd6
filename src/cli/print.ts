import { writeSync } from "node:fs";
import { withoutCiCommands } from "../base/ci-commands.js";
import { errorCode, FileError } from "../io/errors.js";
import { type Content, piecesOf } from "../io/pieces.js";
import { sleep } from "../io/sleep.js";

const STDOUT = 1;
const STDERR = 2;
const closed = new Set<number>();

/** Writes at once, so that memory stays flat and nothing is lost at exit. False when the reader has gone. */
function writeAll(descriptor: number, bytes: Uint8Array): boolean {
  for (let done = 0; done < bytes.length && !closed.has(descriptor);) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      // A pipe that does not block is full: give its reader a millisecond.
      if (errorCode(error) === "EAGAIN") sleep(1);
      else if (errorCode(error) === "EPIPE" || descriptor === STDERR) closed.add(descriptor);
      else throw new FileError("standard output", "write", error);
    }
  }
  return !closed.has(descriptor);
}

function writePieces(descriptor: number, pieces: Iterable<Uint8Array>): boolean {
  for (const piece of pieces) if (!writeAll(descriptor, piece)) return false;
  return true;
}

/**
 * Writes to standard output, so that no CI runner finds a command in it. Once a pipe is closed, this does nothing and
 * returns false.
 */
export function print(content: Content): boolean {
  return writePieces(STDOUT, withoutCiCommands(piecesOf(content)));
}

/** `print` for binary data, for what must equal another tool's output, and for commands that are meant for a runner. */
export function printExactly(content: Content): boolean {
  return writePieces(STDOUT, piecesOf(content));
}

/** `print` for standard error. */
export function printError(content: Content): void {
  writePieces(STDERR, withoutCiCommands(piecesOf(content)));
}

/** One message on standard error. Control characters, which a file name may hold, cannot reach the terminal. */
export function note(message: string): void {
  printError(`tsgcov: ${message.replace(/[^\P{Cc}\n]/gu, "?")}\n`);
}

export function warn(message: string): void {
  note(`warning: ${message}`);
}

export function complain(message: string): void {
  note(`error: ${message}`);
}
