// The state of each of the project's files: its hash, and for a source what it includes.
import { append } from "../../base/lists.js";
import { FileError } from "../../io/errors.js";
import { withSlashes } from "../../io/foreign-paths.js";
import { basename } from "../../io/paths.js";
import { readBytes, statOf } from "../../io/read.js";
import { decodeText, readTextIfThere, utf16Order } from "../../io/text.js";
import { writeWhole } from "../../io/write.js";
import { placeFinder } from "../../source/comments.js";
import { type FileState, hashOf, type RecordStore } from "../records/store.js";
import { isPreprocessed } from "./file-names.js";
import type { ProjectFiles } from "./files.js";

/** A larger file is known by its size and time. */
const LARGEST_HASHED = 2 ** 26;
/** A file that changed this recently could change again within the same tick of the file system's clock. */
const CLOCK_TICK_MS = 2000;

/** Takes more than a report's search for includes does: `#import`, a comment before the `#`, and a macro as the name. */
const INCLUDE =
  /^[ \t]*(?:\/\*.*\*\/[ \t]*)?#[ \t]*(?:include(?:_next)?|import)\b[ \t]*(?:"([^"\n]+)"|<([^>\n]+)>)?/gm;
const DEATH_TEST = /\b(?:EXPECT|ASSERT)_(?:DEBUG_)?(?:DEATH|EXIT)\w*\s*\(/g;
const DEATH_TEST_OR_FORK = new RegExp(`${DEATH_TEST.source}|\\bv?fork\\s*\\(|\\bWIFSIGNALED\\b`, "g");
const ABRUPT_END = /\b(?:_exit|_Exit|abort|kill|raise|WIFSIGNALED|WTERMSIG)\s*\(/;

/** A file's state, with the size and times at which it was read. The state is null for a file that is passed over. */
type Known = [stamp: string, state: FileState | null];

/** Reads only the files that have changed since the last run. Paths are as records hold them. */
export class FileStates {
  private readonly cachePath: string;
  /** By path: what the last run saved, and what this one will. */
  private readonly saved: Record<string, Known>;
  private readonly toSave: Record<string, Known> = {};

  /** With `keepsTexts`, the text of each source goes into the store. */
  constructor(
    private readonly store: RecordStore,
    private readonly keepsTexts: boolean,
  ) {
    this.cachePath = `${store.folder}/file-states-1.json`;
    try {
      this.saved = (JSON.parse(readTextIfThere(this.cachePath) ?? "{}") as Record<string, Known>) ?? {};
    } catch {
      this.saved = {};
    }
  }

  /** Sorted by path. */
  ofProject({ watched, others, tracked }: ProjectFiles): Map<string, FileState> {
    const states = new Map<string, FileState>();
    const maybeIncluded = new Map<string, string[]>();
    for (const path of [...watched, ...others])
      if (!isPreprocessed(path)) append(maybeIncluded, basename(path), path);
    const sources = watched.filter(isPreprocessed);
    // A file of any other name becomes a source once a source includes it, so the list grows as it is read.
    for (const path of sources) {
      const state = this.of(path, true, tracked.has(path));
      if (state) states.set(path, state);
      for (const name of state?.includes ?? []) {
        sources.push(...(maybeIncluded.get(basename(name)) ?? []));
        maybeIncluded.delete(basename(name));
      }
    }
    for (const path of watched) {
      const state = states.get(path) ?? this.of(path, false, tracked.has(path));
      if (state) states.set(path, state);
    }
    return new Map([...states.keys()].sort().map((path) => [this.store.stored(path), states.get(path)!]));
  }

  /** Undefined for a file that cannot be read. Without `isWanted`, also for machine code or a huge file, as builds write those. */
  of(path: string, isSource: boolean, isWanted = true): FileState | undefined {
    const stats = statOf(path);
    if (!stats?.isFile()) return undefined;
    const stamp = [stats.size, stats.mtimeMs, stats.ctimeMs, isSource, isWanted].join();
    if (stats.size > LARGEST_HASHED)
      return isWanted ? { hash: hashOf(`${stats.size} ${stats.mtimeMs}`) } : undefined;
    let [knownStamp, state] = this.saved[path] ?? [];
    if (this.keepsTexts && state?.includes && !this.store.has(state.hash)) knownStamp = "";
    if (knownStamp !== stamp) state = this.read(path, isSource, isWanted);
    if (Date.now() - stats.ctimeMs > CLOCK_TICK_MS) this.toSave[path] = [stamp, state];
    return state ?? undefined;
  }

  save(): void {
    writeWhole(this.cachePath, JSON.stringify(this.toSave));
  }

  private read(path: string, isSource: boolean, isWanted: boolean): FileState | null {
    let bytes: Buffer;
    try {
      bytes = readBytes(path);
    } catch (error) {
      if (error instanceof FileError) return null;
      throw error;
    }
    if (!isWanted && isMachineCode(bytes)) return null;
    const isText = isPreprocessed(path) || utf16Order(bytes) || !bytes.includes(0);
    if (!isSource || !isText) return { hash: hashOf(bytes) };
    return { hash: this.keepsTexts ? this.store.put(bytes) : hashOf(bytes), ...scan(decodeText(bytes)) };
  }
}

/** ELF, Mach-O, a Windows program or an archive. */
function isMachineCode(bytes: Buffer): boolean {
  return ["7f454c46", "cffaedfe", "cafebabe", "4d5a9000", "213c6172"].includes(bytes.toString("hex", 0, 4));
}

/** Comments and `#if` are not heeded: an include too many only selects more tests. */
function scan(text: string): Pick<FileState, "includes" | "forks"> {
  const includes = [...text.matchAll(INCLUDE)].map((match) => withSlashes(match[1] ?? match[2] ?? "*", true));
  const placeOf = placeFinder(text);
  const forks = [...text.matchAll(ABRUPT_END.test(text) ? DEATH_TEST_OR_FORK : DEATH_TEST)];
  return {
    includes: [...new Set(includes)],
    ...(forks.length > 0 && { forks: forks.map(({ index }) => placeOf(index).line) }),
  };
}
