// The quick way to sum many of tsgcov's JSON reports. It relies on their layout, a line for each source, and
// gives up on anything else, such as a report that was edited. That one is then parsed whole, by json.ts.
import { STORED_FILE } from "../coverage/stored.js";
import { type Chunks, wholeLines } from "../io/chunks.js";
import * as is from "../io/fields.js";
import { MAX_REPORT_BYTES } from "../wire/limits.js";
import { decodeName } from "../wire/text.js";
import type { FileSums } from "./file-sums.js";
import { JsonCursor } from "./json-cursor.js";
import { readJson } from "./json.js";
import type { ItemList } from "./repeated-items.js";
import type { ReportSums } from "./sums.js";

const [LF, CR, COMMA, OPEN_OBJECT, CLOSE_OBJECT, CLOSE_LIST] = Buffer.from("\n\r,{}]");
const viewOf = (text: string): DataView => new DataView(new TextEncoder().encode(text).buffer);
const [PATH, LINE, COUNT] = ['{"path":', '{"line":', ',"count":'].map(viewOf);
const [FUNCTIONS, BRANCHES] = [',"functions":[', ',"branches":['].map(viewOf);
const [TOTALS, LINES] = [',"totals":{', ',"lines":['].map((text) => Buffer.from(text));

/** What stands between the two. */
const TALLIES = /^(?:"\w+":\{"covered":(?:0|[1-9]\d*),"total":(?:0|[1-9]\d*)\}(?:,(?=")|\}$))+(?<=\}\})/;

/** What follows the branches of most sources. */
const NOTHING_MORE = ',"conditions":[],"paths":[],"excludedLines":[]}';

const itemLists = new WeakMap<FileSums, { functions: ItemList; branches: ItemList }>();

/** Whether the start of a report is as tsgcov writes it. */
export function isJsonShard(start: Buffer): boolean {
  return /^\{"format":"tsgcov",.*"files":\[\r?$/.test(
    start.toString("latin1", 0, Math.max(0, start.indexOf(LF))),
  );
}

/** Adds a report to the sums, and gives its root. Throws a `FormatError`, and may have added a part by then. */
export function readJsonShard(chunks: Chunks, name: string, sums: ReportSums): string | undefined {
  // All but the sources, which is a report of no sources.
  let frame = "";
  let next: "source" | "source or end" | "end" = "end";
  for (const bytes of wholeLines(chunks, name, MAX_REPORT_BYTES)) {
    const cursor = new JsonCursor(bytes, name);
    for (let start = 0, end; start < bytes.length; start = end) {
      end = bytes.indexOf(LF, start) + 1 || cursor.fail();
      [cursor.at, cursor.end] = [start, bytes[end - 2] === CR ? end - 2 : end - 1];
      if (next === "source" || (next === "source or end" && bytes[start] === OPEN_OBJECT))
        next = readSource(cursor, name, sums) ? "source" : "end";
      else {
        if (frame !== "" && bytes[start] === OPEN_OBJECT) cursor.fail();
        next = frame === "" ? "source or end" : "end";
        frame += decodeName(bytes, start, end);
        if (frame.length > MAX_REPORT_BYTES / 2) cursor.fail();
      }
    }
  }
  return readJson(frame, name, sums);
}

/** Reads the line of one source, and gives whether another follows. */
function readSource(cursor: JsonCursor, name: string, sums: ReportSums): boolean {
  const { bytes, end } = cursor;
  cursor.expect(PATH);
  // A quote within the path is escaped, so neither key can be found there.
  const [pathEnd, linesAt] = [bytes.indexOf(TOTALS, cursor.at), bytes.indexOf(LINES, cursor.at)];
  if (pathEnd < 0 || linesAt < pathEnd || linesAt > end) cursor.fail();
  const path = is.readJson(decodeName(bytes, cursor.at, pathEnd), name, (json) => is.text.read(json));
  if (!TALLIES.test(bytes.toString("latin1", pathEnd + TOTALS.length, linesAt))) cursor.fail();
  const file = sums.ownFile(path);
  const addParsed = (lists: string): void => {
    const record = `{"path":${JSON.stringify(path)},"lines":[],${lists}`;
    file.addFile(is.readJson(record, name, (json) => STORED_FILE.read(json)));
  };
  if (!itemLists.has(file)) {
    itemLists.set(file, {
      functions: sums.repeated.newList((json) =>
        addParsed(`"functions":${json},"branches":[]${NOTHING_MORE}`),
      ),
      branches: sums.repeated.newList((json) =>
        addParsed(`"functions":[],"branches":${json}${NOTHING_MORE}`),
      ),
    });
  }
  const { functions, branches } = itemLists.get(file)!;
  cursor.at = linesAt + LINES.length;
  readLines(cursor, file);
  cursor.expect(FUNCTIONS);
  sums.repeated.add(cursor, functions);
  cursor.expect(BRANCHES);
  sums.repeated.add(cursor, branches);
  const hasNext = bytes[end - 1] === COMMA;
  const rest = decodeName(bytes, cursor.at, hasNext ? end - 1 : end);
  if (rest !== NOTHING_MORE) addParsed(`"functions":[],"branches":[]${rest}`);
  return hasNext;
}

function readLines(cursor: JsonCursor, { lines }: FileSums): void {
  if (cursor.skipByte(CLOSE_LIST)) return;
  do {
    cursor.expect(LINE);
    const line = cursor.wholeNumber();
    cursor.expect(COUNT);
    if (line >= 2 ** 32) cursor.fail();
    lines.add(line, cursor.wholeNumber());
    cursor.expectByte(CLOSE_OBJECT);
  } while (cursor.skipByte(COMMA));
  cursor.expectByte(CLOSE_LIST);
}
