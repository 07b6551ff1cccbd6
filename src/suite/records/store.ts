// The records folder of a build:
//
//   tests/HASH-OF-NAME        one file for each test, replaced whole, so that an interruption loses no other
//   shared/HASH-OF-CONTENT    what records have in common: snapshots, the texts of sources, lists of objects
import { createHash } from "node:crypto";
import { rmSync } from "node:fs";
import * as v from "valibot";
import { orDamage, TsgcovError } from "../../base/error.js";
import { MAX_RECORD_BYTES } from "../../base/limits.js";
import { cached, compareText } from "../../base/lists.js";
import { readBounded } from "../../io/bounded.js";
import { readJson, type Schema, shaped } from "../../io/json.js";
import { join, relative, resolve } from "../../io/paths.js";
import { diskPath, statOf } from "../../io/read.js";
import { namesIn } from "../../io/walk.js";
import { writeWhole } from "../../io/write.js";
import type { UnitCounters } from "./counters.js";
import { RECORDS_FOLDER } from "./folder.js";
import { encodeRecord, pack, type Reached, TestRecord, type TestRun, unpack } from "./record.js";

/** The project and its build at the time of a run. Paths are relative to the build folder. */
export interface Snapshot {
  /** A hash of the build system's options. */
  settings: string;
  /** The project's files, and all that its objects are compiled from. */
  files: Record<string, FileState>;
  /** By the path of each object without its suffix, which its notes share. Absent in version 1. */
  objects?: Record<string, ObjectState>;
}

interface FileState {
  /** For a source of the project, also the key of its bytes. */
  hash: string;
}

export interface ObjectState {
  /** A hash of its bytes, apart from the stamp that each compilation gets. */
  digest: string;
  /** A hash of its flags and of the list of its headers, as far as the build keeps those. */
  setup: string;
  /** Set where a file that it may be compiled from is newer than it, so that the snapshot's text may not be its own. */
  isBehind?: true;
}

/** An object in a test's program, as its notes or its coverage map described it at the time of a run. */
export interface LinkedObject {
  /** Its key in `Snapshot.objects`. Absent in version 1. */
  path?: string;
  /** Its counts file, where `-fprofile-dir` puts that outside the build. */
  counts?: string;
  /** For each source that it has code from, the first lines of its functions there. */
  functions: Record<string, number[]>;
  /** Likewise their last lines, where the compiler gives those exactly. */
  ends?: Record<string, number[]>;
  /**
   * Whether calls were inlined or folded before they were counted, as far as its graphs show. That `never` happens with
   * clang, whatever its flags. Absent in version 1.
   */
  inlined?: "never" | "no" | "maybe";
}

const linesBySource = v.record(v.string(), v.array(v.number()));
const keysShape = v.array(v.string());
const objectShape: Schema<LinkedObject> = v.object({
  path: v.optional(v.string()),
  counts: v.optional(v.string()),
  functions: linesBySource,
  ends: v.optional(linesBySource),
  inlined: v.optional(v.picklist(["never", "no", "maybe"])),
});
const snapshotShape: Schema<Snapshot> = v.object({
  settings: v.string(),
  files: v.record(v.string(), v.object({ hash: v.string() })),
  objects: v.optional(
    v.record(
      v.string(),
      v.object({ digest: v.string(), setup: v.string(), isBehind: v.optional(v.literal(true)) }),
    ),
  ),
});

export function hashOf(content: Uint8Array | string): string {
  return createHash("sha1").update(content).digest("hex").slice(0, 24);
}

const KEY = /^[\da-f]{24}$/;

export class RecordStore {
  readonly folder: string;
  private readonly storedPaths = new Map<string, string>();
  private readonly parsed = new Map<Schema<unknown>, Map<string, unknown>>();

  /** `build` is absolute, with its links resolved. */
  constructor(readonly build: string) {
    this.folder = join(build, RECORDS_FOLDER);
  }

  /** A path as records hold it. */
  stored(absolute: string): string {
    return cached(this.storedPaths, absolute, () => relative(this.build, absolute));
  }

  absolute(stored: string): string {
    return resolve(this.build, stored);
  }

  /** Sorted by name, and without the tests in `except`. `onError` hears of each file that cannot be used. */
  records(onError: (error: TsgcovError) => void, except: Iterable<string> = []): TestRecord[] {
    const records: TestRecord[] = [];
    const unwanted = new Set(Array.from(except, hashOf));
    for (const key of this.keysIn("tests").filter((each) => !unwanted.has(each))) {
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

  save(run: TestRun, reached: Reached, counters: readonly UnitCounters[]): void {
    writeWhole(this.recordPath(run.name), encodeRecord(run, reached, counters));
  }

  /** Puts back a record that was forgotten. */
  restore({ run, bytes }: TestRecord): void {
    writeWhole(this.recordPath(run.name), bytes);
  }

  /** Keeps the content, and gives its key. */
  put(content: Uint8Array | string): string {
    const key = hashOf(content);
    if (!this.has(key)) writeWhole(this.sharedPath(key), pack(content));
    return key;
  }

  has(key: string): boolean {
    return statOf(this.sharedPath(key)) !== undefined;
  }

  /** Undefined for content that is missing or damaged. */
  get(key: string): Buffer | undefined {
    try {
      const path = this.sharedPath(key);
      const content = KEY.test(key) ? unpack(readBounded(path, MAX_RECORD_BYTES), path) : undefined;
      return content && hashOf(content) === key ? content : undefined;
    } catch {
      return undefined;
    }
  }

  snapshotOf({ snapshot }: TestRun): Snapshot | undefined {
    return this.json(snapshot, snapshotShape);
  }

  /** The keys of the objects in a test's programs. */
  objectsOf({ objects }: TestRun): string[] | undefined {
    return this.json(objects, keysShape);
  }

  /** The objects in the programs of some tests, each once. Those that the store lacks are left out. */
  objectsIn(records: readonly TestRecord[]): LinkedObject[] {
    const lists = new Map(records.map(({ run }) => [run.objects, this.objectsOf(run) ?? []]));
    return [...new Set([...lists.values()].flat())].flatMap((key) => this.object(key) ?? []);
  }

  object(key: string): LinkedObject | undefined {
    return this.json(key, objectShape);
  }

  /** Deletes the record of a test that no longer exists. */
  forget(name: string): void {
    rmSync(diskPath(this.recordPath(name)), { force: true });
  }

  /** Deletes the shared content from before `time` that none of the records needs. */
  prune(runs: readonly TestRun[], time: number): void {
    const old = this.keysIn("shared").filter((key) => (statOf(this.sharedPath(key))?.mtimeMs ?? time) < time);
    const needed = new Set<string>();
    for (const run of old.length > 0 ? runs : []) {
      if (!needed.has(run.snapshot))
        for (const { hash } of Object.values(this.snapshotOf(run)?.files ?? {})) needed.add(hash);
      if (!needed.has(run.objects)) for (const key of this.objectsOf(run) ?? []) needed.add(key);
      needed.add(run.snapshot).add(run.objects);
    }
    for (const key of old) if (!needed.has(key)) rmSync(diskPath(this.sharedPath(key)), { force: true });
  }

  private recordAt(key: string): TestRecord {
    const path = `${this.folder}/tests/${key}`;
    return new TestRecord(readBounded(path, MAX_RECORD_BYTES), path);
  }

  private json<T>(key: string, shape: Schema<T>): T | undefined {
    const read = (): T | undefined => {
      const value = orDamage(() =>
        readJson(this.get(key)?.toString() ?? "", key, (json) => shaped(shape, json)),
      );
      return value instanceof TsgcovError ? undefined : value;
    };
    return cached(
      cached(this.parsed, shape, () => new Map<string, unknown>()),
      key,
      read,
    ) as T | undefined;
  }

  private recordPath(name: string): string {
    return `${this.folder}/tests/${hashOf(name)}`;
  }

  private sharedPath(key: string): string {
    return `${this.folder}/shared/${key}`;
  }

  private keysIn(part: string): string[] {
    return namesIn(`${this.folder}/${part}`).filter((name) => KEY.test(name));
  }
}
