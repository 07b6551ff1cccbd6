// Tells the format of a report by its content, and hands it to that format's reader.
import { FormatError } from "../base/error.js";
import { inputName } from "../io/bounded.js";
import { type Chunks, peek, textChunks } from "../io/chunks.js";
import { dirname, resolve } from "../io/paths.js";
import { realPath } from "../io/resolved.js";
import { magicOf } from "../wire/reader.js";
import type { ReportOrigin, Roots } from "./bases.js";
import { readCobertura } from "./cobertura.js";
import { isJsonShard, readJsonShard } from "./json-shard.js";
import { readJsonReport } from "./json.js";
import { readLcov } from "./lcov.js";
import type { ReportSums } from "./sums.js";

/** A report of this size has about a thousand lines. `ReportSums.isSmall` says why a smaller one is kept apart. */
const SMALL_REPORT_BYTES = 2 ** 14;

/** Archives and compressed files other than gzip, by their first bytes. */
const PACKED = { zip: "PK\x03\x04", bzip2: "BZh", xz: "\xfd7zXZ", zstd: "\x28\xb5\x2f\xfd" };

/**
 * Adds the report in a file, a pipe or standard input. Throws a `FormatError` or a `FileError`, perhaps after a
 * part. With `isQuick`, tsgcov's JSON goes to `readJsonShard`, which refuses any layout but tsgcov's own.
 */
export function addReport(path: string, sums: ReportSums, isQuick: boolean): ReportOrigin {
  const sample = (sums.sample = []);
  const roots = addContent(textChunks(path), inputName(path), sums, isQuick);
  return { folder: realPath(dirname(resolve(path))), ...roots, sample };
}

/** Adds a report of any format. Throws a `FormatError`, perhaps after a part. */
export function addContent(content: Chunks, name: string, sums: ReportSums, isQuick: boolean): Roots {
  return peek(content, (start, chunks) => {
    const head = start.toString("latin1", 0, 4096);
    const magic = magicOf(start);
    if (magic) throw new FormatError(name, `a ${magic} file, whose name must end in .${magic}`);
    const packing = Object.entries(PACKED).find(([, bytes]) => head.startsWith(bytes))?.[0];
    if (packing ?? head.startsWith("ustar", 257))
      throw new FormatError(name, `a ${packing ?? "tar"} file; unpack it first, as only gzip is read`);
    const first = head.replace(/^(\xef\xbb\xbf)?\s*/, "").at(0);
    // A job that failed leaves such a file, and passing over it would hide the loss.
    if (first === undefined && start.length === head.length) throw new FormatError(name, "it is empty");
    sums.isSmall = start.length < SMALL_REPORT_BYTES;
    if (first === "<") return readCobertura(chunks, head, name, sums);
    if (isQuick && isJsonShard(head)) return readJsonShard(chunks, name, sums);
    if (first === "{" || first === "[") return readJsonReport(chunks, name, sums);
    readLcov(chunks, name, sums);
    return {};
  });
}
