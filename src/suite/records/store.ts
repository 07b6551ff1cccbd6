// The records folder of a build:
//
//   tests/HASH-OF-NAME        one file for each test, replaced whole, so that an interruption loses no other
//   shared/HASH-OF-CONTENT    what records have in common: snapshots, the texts of sources, lists of objects
import { createHash } from "node:crypto";
import { rmSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { TsgcovError } from "../../base/error.js";
import { cached, compareText } from "../../base/lists.js";
import { join, relative, resolve } from "../../io/paths.js";
import { diskPath, readBytes, statOf } from "../../io/read.js";
import { namesIn } from "../../io/walk.js";
import { writeWhole } from "../../io/write.js";
import { RECORDS_FOLDER } from "./folder.js";
import { encodeRecord, type Reached, TestRecord, type TestRun } from "./record.js";

/** The project at the time of a run. Paths are relative to the build folder. */
export interface Snapshot {
  /** A hash of the build system's options. */
  settings: string;
  files: Record<string, FileState>;
  /** The names of the headers that the compiler's command lines include. */
  forcedIncludes: string[];
  /** The sources of objects that leave no counts: they are not instrumented, or hold only data. */
  uncounted: string[];
  /** Whether the build system shows that nothing is compiled with optimization. */
  unoptimized: boolean;
}

export interface FileState {
  /** For a source in C or C++, also the key of its bytes. */
  hash: string;
  /** What a source includes, as it is written; `*` where a macro says it. */
  includes?: string[];
  /** The lines of a source that start a process that is likely to end without writing its counts. */
  forks?: number[];
}

/** What the notes of one object said at the time of a run. */
export interface LinkedObject {
  /** The base name of its notes file. */
  notes: string;
  /** For each source that it has code from, the first lines of its functions there. */
  functions: Record<string, number[]>;
  /** Whether calls may have been inlined or folded before they were counted. */
  optimized: boolean;
}

export function hashOf(content: Uint8Array | string): string {
  return createHash("sha1").update(content).digest("hex").slice(0, 24);
}

const KEY = /^[\da-f]{24}$/;

export class RecordStore {
  readonly folder: string;
  private readonly parsed = new Map<string, unknown>();

  /** `build` is absolute, with its links resolved. */
  constructor(readonly build: string) {
    this.folder = join(build, RECORDS_FOLDER);
  }

  /** A path as records hold it. */
  stored(absolute: string): string {
    return relative(this.build, absolute);
  }

  absolute(stored: string): string {
    return resolve(this.build, stored);
  }

  /** Sorted by name. `onError` hears of each file that cannot be used. */
  records(onError: (error: TsgcovError) => void): TestRecord[] {
    const records: TestRecord[] = [];
    for (const key of this.keysIn("tests")) {
      try {
        records.push(this.recordAt(key));
      } catch (error) {
        if (!(error instanceof TsgcovError)) throw error;
        onError(error);
      }
    }
    return records.sort((a, b) => compareText(a.run.name, b.run.name));
  }

  /** Throws a `TsgcovError`. */
  record(name: string): TestRecord {
    return this.recordAt(hashOf(name));
  }

  save(run: TestRun, reached: Reached): void {
    writeWhole(`${this.folder}/tests/${hashOf(run.name)}`, encodeRecord(run, reached));
  }

  /** Keeps the content, and gives its key. */
  put(content: Uint8Array | string): string {
    const key = hashOf(content);
    if (!this.has(key)) writeWhole(this.sharedPath(key), gzipSync(content, { level: 1 }));
    return key;
  }

  has(key: string): boolean {
    return statOf(this.sharedPath(key)) !== undefined;
  }

  /** Undefined for content that is missing or damaged. */
  get(key: string): Buffer | undefined {
    try {
      return KEY.test(key) ? gunzipSync(readBytes(this.sharedPath(key))) : undefined;
    } catch {
      return undefined;
    }
  }

  snapshotOf({ snapshot }: TestRun): Snapshot | undefined {
    return this.json(snapshot);
  }

  /** The keys of the objects in a test's programs. */
  objectsOf({ objects }: TestRun): string[] | undefined {
    return this.json(objects);
  }

  object(key: string): LinkedObject | undefined {
    return this.json(key);
  }

  /** Deletes the record of a test that no longer exists. */
  forget(name: string): void {
    rmSync(diskPath(`${this.folder}/tests/${hashOf(name)}`), { force: true });
  }

  /** Deletes the shared content from before `time` that none of the records needs. */
  prune(records: readonly TestRecord[], time: number): void {
    const needed = new Set<string>();
    for (const { run } of records) {
      if (!needed.has(run.snapshot))
        for (const { hash } of Object.values(this.snapshotOf(run)?.files ?? {})) needed.add(hash);
      if (!needed.has(run.objects)) for (const key of this.objectsOf(run) ?? []) needed.add(key);
      needed.add(run.snapshot).add(run.objects);
    }
    for (const key of this.keysIn("shared")) {
      const path = this.sharedPath(key);
      if (!needed.has(key) && (statOf(path)?.mtimeMs ?? time) < time) rmSync(diskPath(path), { force: true });
    }
  }

  private recordAt(key: string): TestRecord {
    const path = `${this.folder}/tests/${key}`;
    return new TestRecord(readBytes(path), path);
  }

  private json<T>(key: string): T | undefined {
    return (
      (cached(this.parsed, key, () => JSON.parse(this.get(key)?.toString() ?? "null") as unknown) as T) ??
      undefined
    );
  }

  private sharedPath(key: string): string {
    return `${this.folder}/shared/${key}`;
  }

  private keysIn(part: string): string[] {
    return namesIn(`${this.folder}/${part}`).filter((name) => KEY.test(name));
  }
}
