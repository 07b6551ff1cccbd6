// The quick way to sum many of tsgcov's JSON reports. It relies on their layout, a line for each source, and
// gives up on anything else, such as a report that was edited. That one is then parsed whole, by json.ts.
import { CLOSE_BRACE, CLOSE_BRACKET, COLON, COMMA, OPEN_BRACE } from "../base/ascii.js";
import { decodeName } from "../base/byte-names.js";
import { MAX_JSON_PART_BYTES } from "../base/limits.js";
import type { FileCoverage, LineCounts, UncompiledFile } from "../coverage/model.js";
import { withoutCounted } from "../coverage/uncompiled.js";
import { type Chunks, wholeLines } from "../io/chunks.js";
import { readJson, shaped } from "../io/json.js";
import { JsonCursor } from "./json-cursor.js";
import { readOwnHead } from "./json.js";
import type { Roots } from "./bases.js";
import { STORED_FILE, STORED_NAME } from "./stored.js";
import type { ReportSums } from "./sums.js";

const viewOf = (text: string): DataView => new DataView(new TextEncoder().encode(text).buffer);
const [PATH, LINE, COUNT] = ['{"path":', '{"line":', ',"count":'].map(viewOf);
const [FUNCTIONS, BRANCHES, END] = [',"functions":[', ',"branches":[', "]}"].map(viewOf);
const [TOTALS, LINES] = [',"totals":{', ',"lines":['].map((text) => Buffer.from(text));
/** A source's totals, which stand between `TOTALS` and `LINES`. */
const TOTALS_BODY = /^(?:"\w+":\{"covered":(?:0|[1-9]\d*),"total":(?:0|[1-9]\d*)\}(?:,(?=")|\}$))+(?<=\}\})/;
/** What follows the branches of most sources. */
const NOTHING_MORE = ',"conditions":[],"paths":[],"excludedLines":[]}';

/** What a report says before its sources. */
interface ShardHead extends Roots {
  /** By path. */
  uncompiled: Map<string, UncompiledFile>;
}

/** Whether a report starts as tsgcov writes it. */
export function isJsonShard(start: string): boolean {
  return start.startsWith('{"format":"tsgcov",');
}

/** Adds a report to the sums. Throws a `FormatError`, and may have added a part by then. */
export function readJsonShard(chunks: Chunks, name: string, sums: ReportSums): Roots {
  let head: ShardHead | undefined;
  let next: "source" | "source or end" | "end" | "nothing" = "source or end";
  let cursor = new JsonCursor(Buffer.alloc(0), name);
  for (const bytes of wholeLines(chunks, name, MAX_JSON_PART_BYTES)) {
    for (cursor = new JsonCursor(bytes, name); cursor.nextLine();) {
      if (!head) head = readHead(decodeName(bytes, cursor.at, cursor.end), cursor, sums);
      else if (next === "nothing") cursor.fail();
      else if (next === "source" || (next !== "end" && bytes[cursor.at] === OPEN_BRACE))
        next = readSource(cursor, head, sums) ? "source" : "end";
      else {
        cursor.expect(END);
        next = cursor.at === cursor.end ? "nothing" : cursor.fail();
      }
    }
  }
  return head && next === "nothing"
    ? { root: head.root, rootInRepository: head.rootInRepository }
    : cursor.fail();
}

/** The first line has all but the sources. With the last one, it is a report of no sources. */
function readHead(line: string, cursor: JsonCursor, sums: ReportSums): ShardHead {
  if (!line.endsWith(',"files":[')) cursor.fail();
  const read = (text: string): ShardHead =>
    readJson(text, cursor.name, (json) => {
      const { root, rootInRepository, uncompiled } = readOwnHead(json, cursor.name, sums);
      return { root, rootInRepository, uncompiled: new Map(uncompiled?.map((entry) => [entry.path, entry])) };
    });
  const listAt = line.indexOf(',"uncompiled":[');
  if (listAt < 0) return read(`${line}]}`);
  const last = sums.lastUncompiled;
  const text = line.slice(listAt);
  if (text === last?.text)
    return { ...read(`${line.slice(0, listAt)},"files":[]}`), uncompiled: last.byPath };
  const head = read(`${line}]}`);
  sums.lastUncompiled = { text, byPath: head.uncompiled };
  return head;
}

/** Reads the line of one source, and gives whether another follows. */
function readSource(cursor: JsonCursor, { uncompiled }: ShardHead, sums: ReportSums): boolean {
  const { bytes, name, at: start } = cursor;
  const hasNext = bytes[cursor.end - 1] === COMMA;
  const end = hasNext ? cursor.end - 1 : cursor.end;
  cursor.expect(PATH);
  // A quote within the path is escaped, so neither key can be found there.
  const [pathEnd, linesAt] = [bytes.indexOf(TOTALS, cursor.at), bytes.indexOf(LINES, cursor.at)];
  if (pathEnd < 0 || linesAt < pathEnd || linesAt > end) cursor.fail();
  const source = readJson(`${decodeName(bytes, start, pathEnd)}}`, name, (json) => shaped(STORED_NAME, json));
  const { path } = source;
  if (!sums.takes(path)) return hasNext;
  if (!TOTALS_BODY.test(bytes.toString("latin1", pathEnd + TOTALS.length, linesAt))) cursor.fail();

  const listed = uncompiled.get(path);
  if (listed?.counted) {
    const whole = parseSource(decodeName(bytes, start, end), name);
    for (const rest of withoutCounted([whole], [listed])) sums.addOwn(rest);
    return hasNext;
  }

  cursor.at = (linesAt + LINES.length) | 0;
  const lines = readLines(cursor);
  const file = sums.ownFile(source, lines.numbers);
  file.addLines(lines.numbers, lines.counts);
  const items = sums.repeatedItems;
  const { functions, branches } = items.listsOf(file, (lists) => file.addFile(parsePart(path, name, lists)));
  cursor.expect(FUNCTIONS);
  items.add(cursor, functions);
  cursor.expect(BRANCHES);
  items.add(cursor, branches);
  const rest = decodeName(bytes, cursor.at, end);
  if (rest !== NOTHING_MORE) file.addFile(parsePart(path, name, { rest }));
  return hasNext;
}

/** A source that has only some of its lists, each given as its text. */
function parsePart(
  path: string,
  name: string,
  {
    functions = "[]",
    branches = "[]",
    rest = NOTHING_MORE,
  }: { functions?: string; branches?: string; rest?: string },
): FileCoverage {
  const lists = `"lines":[],"functions":${functions},"branches":${branches}${rest}`;
  return parseSource(`{"path":${JSON.stringify(path)},${lists}`, name);
}

function parseSource(text: string, name: string): FileCoverage {
  return readJson(text, name, (json) => shaped(STORED_FILE, json));
}

function readLines(cursor: JsonCursor): LineCounts {
  const lines: LineCounts = { numbers: [], counts: [] };
  if (cursor.skipByte(CLOSE_BRACKET)) return lines;
  const { bytes, view, end } = cursor;
  // The first eight bytes before each number are compared at once.
  const [lineKey, countKey] = [LINE.getFloat64(0, true), COUNT.getFloat64(0, true)];
  let { at } = cursor;
  do {
    if (at + 8 > end || view.getFloat64(at, true) !== lineKey) cursor.fail();
    const line = cursor.numberAt(at + 8);
    ({ at } = cursor);
    if (at + 9 > end || view.getFloat64(at, true) !== countKey || bytes[at + 8] !== COLON) cursor.fail();
    const count = cursor.numberAt(at + 9);
    ({ at } = cursor);
    if (line >= 2 ** 32 || bytes[at] !== CLOSE_BRACE) cursor.fail();
    lines.numbers.push(line);
    lines.counts.push(count);
    at = (at + 2) | 0;
  } while (bytes[at - 1] === COMMA);
  cursor.at = (at - 1) | 0;
  cursor.expectByte(CLOSE_BRACKET);
  return lines;
}
