// The JSON reports of tsgcov, gcovr and llvm-cov, source by source. The fields that name the format may come last, so
// each source is known by its own fields, and what is wrong with one is told only once the format is certain.
import * as v from "valibot";
import { FormatError } from "../base/error.js";
import type { FileCoverage } from "../coverage/model.js";
import { JSON_FORMAT, JSON_VERSION } from "../coverage/stored.js";
import { countsUncompiled, withoutCounted } from "../coverage/uncompiled.js";
import type { Chunks } from "../io/chunks.js";
import { type ItemList, readJsonItems, TAKEN } from "../io/json-items.js";
import { checkingJson, FieldError, mustBe, shaped, word } from "../io/json.js";
import { addExportedFunction } from "./llvm-export.js";
import { addGcovrFile } from "./gcovr-json.js";
import type { Roots } from "./bases.js";
import { type Head, STORED_FILE, STORED_HEAD, STORED_NAME } from "./stored.js";
import type { ReportSums } from "./sums.js";

/** JSON that is easily taken for a report, by a field that only it has. */
const LOOKALIKES = {
  "gcovr/summary_format_version": "gcovr's summary, which has no lines; write the report with gcovr --json",
  gcc_version: "gcov's JSON; name the build folder, as tsgcov reads the .gcno and .gcda files itself",
};

const TAKEN_LIST = v.array(v.literal(TAKEN, mustBe("an object")));

const LLVM_EXPORT = v.object({ type: v.literal("llvm.coverage.json.export") });
const NO_FUNCTIONS = "llvm-cov's JSON without functions; export it without -summary-only and -skip-functions";

function has(json: unknown, key: string): boolean {
  return Object.hasOwn(Object(json) as object, key);
}

/** Adds a JSON report to the sums. Throws a `FormatError`, and may have added a part by then. */
export function readJsonReport(chunks: Chunks, name: string, sums: ReportSums): Roots {
  /** Files that hold uncompiled code as missed. They wait for the list of that code. */
  const waiting: FileCoverage[] = [];
  let fault: FieldError | undefined;
  const addFile = (json: unknown): void => {
    if (has(json, "file")) return addGcovrFile(json, sums);
    if (!sums.takes(shaped(STORED_NAME, json).path)) return;
    const file = shaped(STORED_FILE, json);
    if (countsUncompiled(file)) waiting.push(file);
    else sums.addOwn(file);
  };
  const listOf = (place: (string | number)[], add: (json: unknown) => void): ItemList => {
    let position = 0;
    const onItem = (json: unknown): void => {
      try {
        if (!fault) add(json);
        position++;
      } catch (error) {
        if (!(error instanceof FieldError)) throw error;
        fault = new FieldError(error.message, [...place, position, ...error.path]);
      }
    };
    return { place, onItem };
  };
  const rest = readJsonItems(chunks, name, [
    listOf(["files"], addFile),
    listOf(["data", 0, "functions"], (json) => addExportedFunction(json, sums)),
    { place: ["data", 0, "files"] },
  ]);
  return checkingJson(name, () => {
    const isExport = v.is(LLVM_EXPORT, rest);
    const head = isExport || has(rest, "gcovr/format_version") ? undefined : readOwnHead(rest, name, sums);
    if (fault) throw fault;
    if (!isExport) shaped(v.object({ files: TAKEN_LIST }), rest);
    else if (!v.is(v.object({ data: v.array(v.object({ functions: TAKEN_LIST })) }), rest))
      throw new FormatError(name, NO_FUNCTIONS);
    for (const file of withoutCounted(waiting, head?.uncompiled ?? [])) sums.addOwn(file);
    return { root: head?.root, rootInRepository: head?.rootInRepository };
  });
}

/** Adds all but the files of a parsed report of tsgcov's. Throws a `FormatError` or a `FieldError`. */
export function readOwnHead(json: unknown, name: string, sums: ReportSums): Head {
  if (!v.is(v.object({ format: v.literal(JSON_FORMAT) }), json)) {
    const hint = Object.entries(LOOKALIKES).find(([key]) => has(json, key))?.[1];
    throw new FormatError(
      name,
      `JSON, but not a report of tsgcov, gcovr or llvm-cov${hint ? `. It is ${hint}` : ""}`,
    );
  }
  const { version } = shaped(v.object({ version: word }), json);
  if (version !== JSON_VERSION)
    throw new FormatError(
      name,
      `format version ${version}; this tsgcov reads version ${JSON_VERSION}, so upgrade it`,
    );
  const head = shaped(STORED_HEAD, json);
  sums.addHead(head);
  return head;
}
