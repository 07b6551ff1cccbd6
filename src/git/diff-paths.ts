/** The file names in a diff's headers. */
import { decodeName, encodeName } from "../wire/text.js";

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
/** What follows the name where a tab has become spaces: a time, or Subversion's revision. */
const LABEL = / +(\d{4}-\d\d-\d\d \d\d:\d\d.*|\((revision \d+|working copy|nonexistent)\))$/;
const ESCAPES: Record<string, string> = { a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };

export interface PathPair {
  oldPath?: string;
  path?: string;
}

/** The path after `---`, `+++` or `rename to`. Undefined for the side on which the file does not exist. */
export function headerPath(text: string): string | undefined {
  const quoted = new RegExp(`^${QUOTED}`).exec(text)?.[0];
  const path = quoted ? unquoted(quoted) : text.split("\t")[0].trim().replace(LABEL, "");
  return path === "/dev/null" ? undefined : path;
}

/** Two paths with a separator between them. An unquoted path may hold that too, so the most even split is taken. */
export function pathPair(text: string, separator: string): PathPair {
  const splits: number[] = [];
  for (let at = text.indexOf(separator); at >= 0; at = text.indexOf(separator, at + 1)) splits.push(at);
  const unevenness = (at: number): number => Math.abs(2 * at + separator.length - text.length);
  const at = splits.sort((a, b) => unevenness(a) - unevenness(b))[0] ?? text.length;
  return withoutPrefixes(headerPath(text.slice(0, at)), headerPath(text.slice(at + separator.length)));
}

/** git puts `a/` and `b/` before the two sides, or with `diff.mnemonicPrefix` two other marks, or nothing. */
export function withoutPrefixes(oldPath: string | undefined, path: string | undefined): PathPair {
  const marks = `${oldPath?.slice(0, 2) ?? "a/"}${path?.slice(0, 2) ?? "b/"}`;
  const hasPrefixes = /^(a\/b|c\/[iw]|[io]\/w|1\/2)\/$/.test(marks);
  return hasPrefixes ? { oldPath: oldPath?.slice(2), path: path?.slice(2) } : { oldPath, path };
}

/** An unusual path is written as a C string, with its bytes in octal. Outside quotes a backslash is itself. */
function unquoted(quoted: string): string {
  const bytes = encodeName(quoted.slice(1, -1))
    .toString("latin1")
    .replace(/\\([0-7]{3}|[abfnrtv"\\])/g, (_, code: string) =>
      code.length === 3 ? String.fromCharCode(parseInt(code, 8)) : (ESCAPES[code] ?? code),
    );
  return decodeName(Buffer.from(bytes, "latin1"));
}
