import { FormatError } from "../base/error.js";
import type { UncompiledFile } from "../coverage/model.js";
import { JSON_FORMAT, JSON_VERSION, STORED_FILE, STORED_UNCOMPILED } from "../coverage/stored.js";
import { withoutCounted } from "../coverage/uncompiled.js";
import * as is from "../io/fields.js";
import { readGcovrJson } from "./gcovr-json.js";
import type { ReportSums } from "./sums.js";

/** What a report of tsgcov's says before its sources. */
export interface Head {
  root: string;
  /** By path. */
  uncompiled: Map<string, UncompiledFile>;
}

/** JSON that is easily taken for a report, by a field that only it has. */
const LOOKALIKES = {
  "gcovr/summary_format_version": "gcovr's summary, which has no lines; write the report with gcovr --json",
  gcc_version: "gcov's JSON; name the build folder, as tsgcov reads the .gcno and .gcda files itself",
  data: "perhaps llvm-cov's JSON; write an lcov file with llvm-cov export -format=lcov",
};

/** Adds a JSON report of tsgcov or gcovr to the sums, and gives the root that it names. Throws a `FormatError`. */
export function readJsonReport(text: string, name: string, sums: ReportSums): string | undefined {
  return is.readJson(text, name, (json) => {
    const has = (key: string): boolean => Object.hasOwn(Object(json) as object, key);
    if (has("gcovr/format_version")) return void readGcovrJson(json, sums);
    if (!has("format") || is.member(json, "format", is.text) !== JSON_FORMAT) {
      const hint = Object.entries(LOOKALIKES).find(([key]) => has(key))?.[1];
      throw new FormatError(
        name,
        `JSON, but not a report of tsgcov or gcovr${hint ? `. It is ${hint}` : ""}`,
      );
    }
    return readOwnJson(json, name, sums).root;
  });
}

/** Adds a parsed report of tsgcov's. Throws a `FormatError` or a `FieldError`. */
export function readOwnJson(json: unknown, name: string, sums: ReportSums): Head {
  const version = is.member(json, "version", is.word);
  if (version !== JSON_VERSION)
    throw new FormatError(
      name,
      `format version ${version}; this tsgcov reads version ${JSON_VERSION}, so upgrade it`,
    );
  const root = is.member(json, "root", is.text);
  const uncompiled = is.member(json, "uncompiled", is.optional(STORED_UNCOMPILED, undefined));
  const files = withoutCounted(is.member(json, "files", is.list(STORED_FILE)), uncompiled ?? []);
  sums.add({ own: files, foreign: [], uncompiled });
  return { root, uncompiled: new Map(uncompiled?.map((entry) => [entry.path, entry])) };
}
