// What files hold now. A file is read only if it has changed since the last run.
import type { Stats } from "node:fs";
import { orDamage } from "../../base/error.js";
import { MAX_RECORD_BYTES } from "../../base/limits.js";
import { cached } from "../../base/lists.js";
import { FileError } from "../../io/errors.js";
import { readJson } from "../../io/json.js";
import { readBytes, statOf } from "../../io/read.js";
import { readTextIfThere } from "../../io/text.js";
import { writeWhole } from "../../io/write.js";
import { hashOf, type RecordStore } from "../records/store.js";

/** A file that changed this recently could change again within the same tick of the file system's clock. */
const CLOCK_TICK_MS = 2000;

/** Something that was worked out from a file, with the size and times that the file then had. */
type Known = [stamp: string, answer: string];

/** Paths are absolute. */
export class FileStates {
  private readonly cachePath: string;
  /** By question and path: what the last run saved, and what this one will. */
  private readonly saved: Record<string, Known | undefined>;
  private readonly toSave: Record<string, Known> = {};
  private readonly stats = new Map<string, Stats | undefined>();

  constructor(private readonly store: RecordStore) {
    const path = (this.cachePath = `${store.folder}/file-states-1.json`);
    const saved = orDamage(() => readJson(readTextIfThere(path) ?? "{}", path, (json) => json));
    this.saved = { ...(saved as object) };
  }

  /** As it was when first asked for. Undefined for what is no file. */
  statOf(path: string): Stats | undefined {
    const stats = cached(this.stats, path, () => statOf(path));
    return stats?.isFile() ? stats : undefined;
  }

  /** The answer to a question about a file's bytes. Undefined for a file that cannot be read. */
  answer(question: string, path: string, work: (bytes: Buffer) => string): string | undefined {
    const stats = this.statOf(path);
    if (!stats) return undefined;
    const [key, stamp] = [`${question} ${path}`, `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`];
    const known = this.saved[key];
    try {
      const answer = known?.[0] === stamp ? String(known[1]) : work(readBytes(path));
      this.saved[key] = [stamp, answer];
      if (Date.now() - stats.ctimeMs > CLOCK_TICK_MS) this.toSave[key] = [stamp, answer];
      return answer;
    } catch (error) {
      if (error instanceof FileError && error.file === path) return undefined;
      throw error;
    }
  }

  /**
   * A hash of a file's bytes; that of machine code starts with "!". Undefined for a file that cannot be read. Without
   * `isWanted`, also for machine code or a huge file, as builds write those.
   */
  hashOf(path: string, isWanted = true): string | undefined {
    const stats = this.statOf(path);
    if (stats && stats.size > MAX_RECORD_BYTES)
      return isWanted ? hashOf(`${stats.size} ${stats.mtimeMs}`) : undefined;
    const hash = this.answer("hash", path, (bytes) => (isMachineCode(bytes) ? "!" : "") + hashOf(bytes));
    return isWanted || !hash?.startsWith("!") ? hash : undefined;
  }

  /** Puts a source's text into the store, if that lacks it. */
  keepText(path: string, hash: string): void {
    if (!this.store.has(hash) && this.statOf(path)!.size <= MAX_RECORD_BYTES && statOf(path))
      this.store.put(readBytes(path));
  }

  save(): void {
    writeWhole(this.cachePath, JSON.stringify(this.toSave));
  }
}

/** ELF, Mach-O, a Windows program or an archive. */
export function isMachineCode(bytes: Buffer): boolean {
  return ["7f454c46", "cffaedfe", "cafebabe", "4d5a9000", "213c6172"].includes(bytes.toString("hex", 0, 4));
}
