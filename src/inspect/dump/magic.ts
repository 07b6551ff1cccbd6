import { FormatError } from "../../base/error.js";
import type { Magic } from "../../wire/header.js";
import { magicOf } from "../../wire/reader.js";

/** Which format a file is in, by its content, since a dump is often of a file with another name. */
export function requireMagic(bytes: Uint8Array, file: string): Magic {
  const magic = magicOf(bytes);
  if (magic) return magic;
  throw new FormatError(file, bytes.length ? "not a gcov notes or counts file" : "it is empty");
}
