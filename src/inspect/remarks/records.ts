// GCC's optimization records, as -fsave-optimization-record writes them: gzipped JSON with every remark of every pass.
// They are some two hundred times as large as their source, so only the vectorizer's work on loops is parsed.
import { promisify } from "node:util";
import { gunzip } from "node:zlib";
import * as v from "valibot";
import { BACKSLASH, CLOSE_BRACE, CLOSE_BRACKET, OPEN_BRACE, OPEN_BRACKET, QUOTE } from "../../base/ascii.js";
import { FormatError } from "../../base/error.js";
import { tooLarge, unpackedLimit } from "../../base/limits.js";
import { errorCode } from "../../io/errors.js";
import { readJson, type Schema, shaped, word } from "../../io/json.js";

export interface Location {
  file: string;
  line: number;
  column: number;
}

/** A piece of a message: words, or an expression or a statement in GCC's own terms. */
export type MessagePiece = string | { expr?: string; location?: Location };

export interface Remark {
  /** `success`, `failure`, `note` or `scope`. */
  kind: string;
  message: MessagePiece[];
  location?: Location;
  /** The assembler name of the function that was being compiled. */
  function?: string;
  /** From the function that the code was written in to the one that it was inlined into. */
  inlining_chain?: { site?: Location }[];
  children?: Remark[];
}

const LOCATION = v.optional(v.object({ file: v.string(), line: word, column: word }));
const REMARK: Schema<Remark> = v.object({
  kind: v.string(),
  message: v.array(v.union([v.string(), v.object({ expr: v.optional(v.string()), location: LOCATION })])),
  location: LOCATION,
  function: v.optional(v.string()),
  inlining_chain: v.optional(v.array(v.object({ site: LOCATION }))),
  children: v.optional(v.array(v.lazy(() => REMARK))),
});

/** The words with which the vectorizer starts on a loop. GCC appends them to the remark before, whatever that is. */
const NEXT_LOOP = '"\\nAnalyzing loop at ';
const ANALYSIS = "=== analyze_loop_nest ===\n";
const LAST_LOOP = /^vectorized \d+ loops in function/;
/** GCC's scopes nest about ten deep, and each takes two levels. */
const MAX_DEPTH = 200;

/** Unpacks on another thread. Throws a `FormatError`. */
export async function unpackRecords(packed: Buffer, file: string): Promise<Buffer> {
  const limit = unpackedLimit(packed.length);
  try {
    // gzip ends with the plain size, which spares joining many pieces.
    const chunkSize = Math.min(packed.readUInt32LE(packed.length - 4), limit) + 64;
    return await promisify(gunzip)(packed, { maxOutputLength: limit, chunkSize });
  } catch (error) {
    if (errorCode(error) === "ERR_BUFFER_TOO_LARGE") throw tooLarge(file, limit);
    throw new FormatError(file, "it is not a whole gzip file. Compile its source again.");
  }
}

/** For each loop that the vectorizer looked at, its remarks in order. Throws a `FormatError`. */
export function* loopRemarks(json: Buffer, file: string): Generator<Remark[]> {
  if (
    !/^\[\{.*"format": ?"1"/s.test(json.toString("latin1", 0, 1000)) ||
    !/\]\]\s*$/.test(json.toString("latin1", json.length - 8))
  )
    throw new FormatError(file, "it is not a whole file of GCC's optimization records, in format 1");
  for (let next = json.indexOf(NEXT_LOOP); next >= 0;) {
    // The words lie in the list of pieces, within a remark.
    let at = endOfValue(json, next, 2, file);
    next = json.indexOf(NEXT_LOOP, at);
    const remarks: Remark[] = [];
    while ((next < 0 || at < next) && json[at] !== CLOSE_BRACKET) {
      const start = json.indexOf(OPEN_BRACE, at);
      at = endOfValue(json, start < 0 ? json.length : start, 0, file);
      const remark = readJson(json.toString("utf8", start, at), file, (value) => shaped(REMARK, value));
      // A loop with no place in the source is not announced.
      if (remark.message[0] === ANALYSIS && !remark.location) break;
      remarks.push(remark);
      if (remark.message.some((piece) => typeof piece === "string" && LAST_LOOP.test(piece))) break;
    }
    yield remarks;
  }
}

/** The position after the bracket that closes the `depth` open at `start`, or the one that opens there. */
function endOfValue(json: Buffer, start: number, depth: number, file: string): number {
  const { length } = json;
  for (let at = start; at < length && depth < MAX_DEPTH; at++) {
    const byte = json[at];
    if (byte === QUOTE) {
      for (at++; at < length && json[at] !== QUOTE; at++) if (json[at] === BACKSLASH) at++;
    } else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) depth++;
    else if ((byte === CLOSE_BRACE || byte === CLOSE_BRACKET) && --depth === 0) return at + 1;
  }
  throw new FormatError(file, `a remark is cut short, or nests more than ${MAX_DEPTH} deep`, start);
}
