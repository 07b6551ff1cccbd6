import { compareText, inOrder, lineCountsOf } from "../../coverage/merge.js";
import type {
  BranchSet,
  Condition,
  Coverage,
  FileCoverage,
  FunctionCoverage,
  PathSet,
} from "../../coverage/model.js";
import { JSON_FORMAT, JSON_VERSION } from "../../coverage/stored.js";
import { JsonValue } from "../../io/json.js";
import { FormatError } from "../../wire/error.js";

const MAX_COUNT = 2 ** 80;

/** Reads what the `json` format wrote. Throws a `FormatError`. */
export function parseJsonReport(text: string, file: string): Coverage {
  const document = JsonValue.parse(text, file);
  if (document.field("format").value !== JSON_FORMAT)
    throw new FormatError(file, "JSON, but not a report of tsgcov");
  const version = document.field("version").whole();
  if (version !== JSON_VERSION) {
    throw new FormatError(
      file,
      `format version ${version}; this tsgcov reads version ${JSON_VERSION}, so upgrade it`,
    );
  }
  return { root: document.field("root").string(), files: document.field("files").list(readFile) };
}

function readFile(file: JsonValue): FileCoverage {
  return inOrder({
    path: file.field("path").string() || file.field("path").fail("a path"),
    lines: lineCountsOf(
      file
        .field("lines")
        .list((line) => [line.field("line").whole(), line.field("count").whole(MAX_COUNT)] as const),
    ),
    functions: file.field("functions").list(readFunction),
    branches: file.field("branches").list(readBranchSet),
    conditions: file.field("conditions").list(readCondition),
    paths: file.field("paths").list(readPathSet),
    excludedLines: file.field("excludedLines").list((line) => line.whole()),
  });
}

function readFunction(fn: JsonValue): FunctionCoverage {
  const instances = fn
    .field("instances")
    .list((instance) => ({
      name: instance.field("name").string(),
      count: instance.field("count").whole(MAX_COUNT),
    }))
    .sort((a, b) => compareText(a.name, b.name));
  if (instances.length === 0) fn.field("instances").fail("a list of at least one");
  return {
    id: fn.field("id").string(),
    name: fn.field("name").string(),
    line: fn.field("line").whole(),
    endLine: fn.field("endLine").whole(),
    count: fn.field("count").whole(MAX_COUNT),
    instances,
  };
}

function readPlace(item: JsonValue): { line: number; owner: string } {
  return { line: item.field("line").whole(), owner: item.field("owner").string() };
}

function readBranchSet(set: JsonValue): BranchSet {
  const counts = set.field("counts").list((count) => (count.value === null ? null : count.whole(MAX_COUNT)));
  return {
    ...readPlace(set),
    block: set.field("block").whole(),
    counts,
    throws: set.field("throws").list((at) => at.whole(counts.length - 1)),
  };
}

function readCondition(condition: JsonValue): Condition {
  const [coveredTrue, coveredFalse] = ["coveredTrue", "coveredFalse"].map((name) =>
    condition.field(name).list((term) => term.boolean()),
  );
  if (coveredFalse.length !== coveredTrue.length)
    condition.field("coveredFalse").fail("as long as coveredTrue");
  return { ...readPlace(condition), index: condition.field("index").whole(), coveredTrue, coveredFalse };
}

function readPathSet(set: JsonValue): PathSet {
  const total = set.field("total").whole();
  const digits = set.field("covered").string();
  if (!/^[\da-f]+$/.test(digits) || BigInt(`0x${digits}`) >> BigInt(total) !== 0n)
    set.field("covered").fail(`${total} bits in hexadecimal`);
  return {
    ...readPlace(set),
    cfgChecksum: set.field("cfgChecksum").whole(),
    total,
    covered: BigInt(`0x${digits}`),
  };
}
