/**
 * Reads unified diffs. General parsers pass over what they do not understand. A gate would take that for
 * "nothing changed", so this one refuses the diff, or marks the file as unread.
 */
import { stripVTControlCharacters } from "node:util";
import { decodeName, encodeName } from "../base/byte-names.js";
import { FormatError, orDamage } from "../base/error.js";
import { MAX_DIFF_LINES } from "../base/limits.js";
import { withCommas } from "../base/words.js";
import type { Edit, FileChange } from "./change.js";

const HUNK_HEADER = /^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@/;

/**
 * Lines of git's header that a hunk must follow. The hashes that start with e69de29 and 473a0f4 are the empty file's.
 */
const UNFINISHED_HEADER = /^(diff --git |--- |index \w+\.\.(?!e69de29|473a0f4))/;

/** The other kinds of diff, by a line and the one after it. */
const OTHER_KINDS: [first: RegExp, second: RegExp, kind: string][] = [
  [/^\*{15}/, /^\*\*\* \d/, "a context diff"],
  [/^\d+(,\d+)?[acd]\d+(,\d+)?$/, /^[<>]/, "diff's default format"],
  [/^diff .*/, /^(\d+(,\d+)?[acd]|[acd]\d+( \d+)?)$/, "an editor's script"],
  [/^@@@+ -\d/, /^/, "the combined diff of a merge"],
  // Between the two columns stands `|` for a changed line, and `>` for a new one.
  [/ \|\t|^(\t{2,} *| {16,})>(\s|$)/, /^/, "a diff in two columns"],
];

/** Throws a `FormatError`. `text` must have its line ends as they were saved. */
export function parseDiff(text: string, file: string): FileChange[] {
  // A carriage return within a line is part of the source. Only a diff with no line feed at all ends its lines so.
  const lines = withoutColors(text).split(text.includes("\n") ? /\r?\n/ : "\r", MAX_DIFF_LINES + 2);
  if (lines.at(-1) === "") lines.pop();
  if (lines.length > MAX_DIFF_LINES)
    throw new FormatError(file, `it has more than the limit of ${withCommas(MAX_DIFF_LINES)} lines`);
  // An empty line is a line of context whose one space an editor trimmed. If that reading fails, it is taken for
  // padding.
  const changes = orDamage(() => new DiffReader(lines, file).read());
  if (!(changes instanceof FormatError)) return changes;
  const unpadded = orDamage(() => new DiffReader(lines.filter(Boolean), file).read());
  if (unpadded instanceof FormatError) throw changes;
  return unpadded;
}

/** With `color.ui = always`, git colours a diff even in a pipe. */
function withoutColors(text: string): string {
  return /^\p{Cc}\[[\d;]*m(diff|---) /mu.test(text) ? stripVTControlCharacters(text) : text;
}

class DiffReader {
  private readonly changes: FileChange[] = [];
  /** The change that a `diff --git` or `Index:` line began, until its first hunk. */
  private announced: FileChange | undefined;
  /** The position of the next line. */
  private at = 0;

  constructor(
    private readonly lines: readonly string[],
    private readonly file: string,
  ) {}

  read(): FileChange[] {
    while (this.at < this.lines.length) this.readHeader(this.lines[this.at++], this.lines[this.at] ?? "");
    if (this.changes.length === 0 && this.lines.some((line) => line.trim() !== ""))
      throw new FormatError(this.file, "not a unified diff");
    if (this.announced?.path && UNFINISHED_HEADER.test(this.lines.at(-1)!))
      this.fail("the diff ends within a file's header");
    return this.changes;
  }

  /** Lines that match nothing here are mail headers, commit messages and file modes. */
  private readHeader(line: string, next: string): void {
    const kind = OTHER_KINDS.find(([first, second]) => first.test(line) && second.test(next))?.[2];
    if (kind) this.fail(`not a unified diff, but ${kind}. Make it with "diff -u" or "git diff BASE"`);
    if (line.startsWith("--- ") && next.startsWith("+++ ")) {
      this.at++;
      const [oldPath, path] = [headerPath(line.slice(4)), headerPath(next.slice(4))];
      const change = this.announced ?? this.add({});
      // For a new or deleted file these two lines show only one prefix, such as `b/`, which could as well be a folder.
      // The paths of the `diff --git` line are then kept.
      const isAnnounced =
        (path ?? oldPath)?.endsWith(`/${change.path ?? change.oldPath}`) &&
        !(path && oldPath && change.oldPath === change.path);
      if (!isAnnounced) Object.assign(change, withoutPrefixes(oldPath, path));
      this.announced = undefined;
      this.readHunks(change);
    } else if (/^@@ -\d/.test(line)) this.fail('a hunk with no "---" and "+++" lines before it');
    else if (line.startsWith("diff --git ")) this.announced = this.add(pathPair(line.slice(11), " "));
    else if (line.startsWith("Index: ")) this.announced = this.add(samePath(line.slice(7)));
    else if (!(this.announced && describeAnnounced(this.announced, line))) this.readNotice(line);
  }

  /** A line that says that something changed, but not how. */
  private readNotice(line: string): void {
    const pair = /^(?:Binary files|Files) (.+ and .+) differ$/.exec(line)?.[1];
    const binary = /^Binary file (.+) has changed$/.exec(line)?.[1];
    const submodule = /^Submodule (.+) (?:\w+\.\.\.?\w+.*|contains \w+ content)$/.exec(line)?.[1];
    const onlyIn = /^Only in (.+?)\/?: (.+)$/.exec(line);
    if (pair) markUnread(this.add(pathPair(pair, " and ")), BINARY);
    else if (binary) markUnread(this.add(samePath(binary)), BINARY);
    else if (submodule) markUnread(this.add(samePath(submodule)), SUBMODULE);
    else if (onlyIn) markUnread(this.add({ path: `${onlyIn[1]}/${onlyIn[2]}` }), ONLY_NAMED);
    else return;
    this.announced = undefined;
  }

  private readHunks(change: FileChange): void {
    if (!this.lines[this.at]?.startsWith("@@") && change.path && change.oldPath && !this.isBetweenFiles())
      this.fail("a file's header has no hunk after it");
    while (this.lines[this.at]?.startsWith("@@ ")) this.readHunk(change.edits);
    if (submoduleCommits(change)) markUnread(change, SUBMODULE);
  }

  /** Subversion writes a header with no hunk for a file of which only the properties changed. */
  private isBetweenFiles(): boolean {
    const line = this.lines[this.at];
    return line !== undefined && /^$|^(@@@|Index: |Property changes|diff )/.test(line);
  }

  private readHunk(edits: Edit[]): void {
    const header = HUNK_HEADER.exec(this.lines[this.at++]) ?? this.fail("a malformed hunk header");
    let [oldLeft, newLeft] = [Number(header[2] ?? 1), Number(header[4] ?? 1)];
    // A side with no lines is numbered by the line before it.
    let oldLine = Number(header[1]) + (oldLeft === 0 ? 1 : 0);
    let newLine = Number(header[3]) + (newLeft === 0 ? 1 : 0);
    let edit: Edit | undefined;
    while (oldLeft > 0 || newLeft > 0 || this.lines[this.at]?.startsWith("\\")) {
      const line = this.lines[this.at++] ?? this.fail("a hunk has fewer lines than its header says");
      const mark = line[0] ?? " ";
      // This is "\ No newline at end of file", in any language.
      if (mark === "\\") continue;
      if (mark === " ") edit = undefined;
      else if (mark === "+" || mark === "-") {
        if (!edit) edits.push((edit = { oldLine, removed: [], newLine, added: [] }));
        (mark === "+" ? edit.added : edit.removed).push(line.slice(1));
      } else this.fail("a hunk has fewer lines than its header says");
      if (mark !== "+") [oldLine, oldLeft] = [oldLine + 1, oldLeft - 1];
      if (mark !== "-") [newLine, newLeft] = [newLine + 1, newLeft - 1];
      if (oldLeft < 0 || newLeft < 0) this.fail("a hunk's lines do not fit its header");
    }
    // A line of a hunk must not follow. "-- ", which ends a mailed patch, and "--- ", which starts a file, are none.
    if (/^([+ ].*\S|\+|-(?!-( |$)|-- |--$))/.test(this.lines[this.at] ?? ""))
      this.fail("a hunk has more lines than its header says");
  }

  private add(paths: PathPair): FileChange {
    const change = { ...paths, edits: [] };
    this.changes.push(change);
    return change;
  }

  private fail(reason: string): never {
    throw new FormatError(this.file, `line ${Math.min(this.at, this.lines.length)}: ${reason}`);
  }
}

export const BINARY = "the diff says only that it differs, as for a binary file";
export const SUBMODULE = "the diff names only the commits of this submodule";
const ONLY_NAMED = 'the diff only names it; "diff -N" shows new files';

/** Takes in a line of the header that git or Subversion puts before `---`. False for any other line. */
function describeAnnounced(change: FileChange, line: string): boolean {
  const [, side, name] = /^(?:rename|copy) (from|to) (.+)$/.exec(line) ?? [];
  const [, oldId, newId] = /^index ([0-9a-f]{7,})\.\.([0-9a-f]{7,})\b/.exec(line) ?? [];
  if (newId) Object.assign(change, { oldId, newId });
  // All of a copy is new code, and the file that it was made from stays.
  else if (line.startsWith("copy from ")) Object.assign(change, { oldPath: undefined, whole: true });
  else if (side) change[side === "from" ? "oldPath" : "path"] = headerPath(name);
  else if (line.startsWith("new file mode ")) change.oldPath = undefined;
  else if (line.startsWith("deleted file mode ")) change.path = undefined;
  else if (/^(Binary files .* differ$|GIT binary patch$|Cannot display: )/.test(line))
    markUnread(change, BINARY);
  else return false;
  return true;
}

/** git shows a submodule as a file of one line, which names its commit. Undefined for any other change. */
export function submoduleCommits({ edits }: FileChange): { old?: string } | undefined {
  const commitIn = (lines: string[]): string | undefined =>
    lines.length === 1 ? /^Subproject commit ([0-9a-f]+)(-dirty)?$/.exec(lines[0])?.[1] : undefined;
  return edits.length === 1 && commitIn(edits[0].added) ? { old: commitIn(edits[0].removed) } : undefined;
}

function markUnread(change: FileChange, reason: string): void {
  change.whole = true;
  change.unread = reason;
}

function samePath(text: string): PathPair {
  return { oldPath: headerPath(text), path: headerPath(text) };
}

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
/** What follows the name where a tab has become spaces: a time, or Subversion's revision. */
const LABEL = / +(\d{4}-\d\d-\d\d \d\d:\d\d.*|\((revision \d+|working copy|nonexistent)\))$/;
const ESCAPES: Record<string, string> = { a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };

export interface PathPair {
  oldPath?: string;
  path?: string;
}

/** The path after `---`, `+++` or `rename to`. Undefined for the side on which the file does not exist. */
function headerPath(text: string): string | undefined {
  const quoted = new RegExp(`^${QUOTED}`).exec(text)?.[0];
  const path = quoted ? unquoted(quoted) : text.split("\t")[0].trim().replace(LABEL, "");
  return path === "/dev/null" ? undefined : path;
}

/** Two paths with a separator between them. An unquoted path may hold that too, so the most even split is taken. */
function pathPair(text: string, separator: string): PathPair {
  const splits: number[] = [];
  for (let at = text.indexOf(separator); at >= 0; at = text.indexOf(separator, at + 1)) splits.push(at);
  const unevenness = (at: number): number => Math.abs(2 * at + separator.length - text.length);
  const at = splits.sort((a, b) => unevenness(a) - unevenness(b))[0] ?? text.length;
  return withoutPrefixes(headerPath(text.slice(0, at)), headerPath(text.slice(at + separator.length)));
}

/** git puts `a/` and `b/` before the two sides, or with `diff.mnemonicPrefix` two other marks, or nothing. */
function withoutPrefixes(oldPath: string | undefined, path: string | undefined): PathPair {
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
