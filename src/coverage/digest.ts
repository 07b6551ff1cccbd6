import { createHash } from "node:crypto";
import { CR } from "../base/ascii.js";

/**
 * What tells one text of a source from another. CRLF counts as LF, so that checkouts on Windows and Linux agree.
 * It is the id that git gives the text, so `git cat-file blob DIGEST` shows a text that was ever committed with LF.
 */
export function digestOf(bytes: Buffer): string {
  const text = bytes.includes(CR)
    ? Buffer.from(bytes.toString("latin1").replaceAll("\r\n", "\n"), "latin1")
    : bytes;
  return createHash("sha1").update(`blob ${text.length}\0`).update(text).digest("hex");
}
