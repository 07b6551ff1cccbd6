// Reads the parts of the JSON report that coverage/stored.ts writes. Fields that it does not know are passed over.
import * as v from "valibot";
import { functionId } from "../coverage/function-id.js";
import { lineCountsOf, withIds } from "../coverage/merge.js";
import {
  EXCLUSION_KINDS,
  type FileCoverage,
  OUTCOME_KINDS,
  TEST_COUNTS,
  TEST_OUTCOMES,
} from "../coverage/model.js";
import { mergeTests } from "../coverage/tests.js";
import { type Schema, wholeNumber, word } from "../io/json.js";

const count = wholeNumber(0, 2 ** 80);
const path = v.pipe(v.string(), v.nonEmpty("it must not be empty"));
const hexDigits = v.pipe(v.string(), v.regex(/^[\da-f]+$/, "it must be hexadecimal digits"));
const words = v.array(word);
const place = { line: word, owner: v.string() };
const span = { line: word, column: word, endLine: word, endColumn: word };
const spans = v.optional(v.array(v.object(span)));

const lines = v.pipe(
  v.array(v.object({ line: word, count })),
  v.transform((entries) => lineCountsOf(entries.map(({ line, count }) => [line, count] as const))),
);

const fn = v.object({
  id: v.string(),
  name: v.string(),
  line: word,
  endLine: word,
  count,
  instances: v.pipe(v.array(v.object({ name: v.string(), count })), v.nonEmpty("it must not be empty")),
});

const outcome = v.object({
  kind: v.picklist(OUTCOME_KINDS),
  ...span,
  condition: v.optional(v.string()),
  when: v.optional(v.boolean()),
});

const branchSet = v.pipe(
  v.object({
    ...place,
    block: word,
    numbering: v.optional(word),
    counts: v.array(v.nullable(count)),
    throws: words,
    outcomes: v.optional(v.array(v.nullable(outcome))),
  }),
  v.check(
    ({ counts, throws }) => throws.every((at) => at < counts.length),
    "its throws must be positions in its counts",
  ),
  v.check(
    ({ counts, outcomes }) => (outcomes ?? counts).length === counts.length,
    "its outcomes must be as many as its counts",
  ),
);

const condition = v.pipe(
  v.object({
    ...place,
    index: word,
    coveredTrue: v.array(v.boolean()),
    coveredFalse: v.array(v.boolean()),
    terms: spans,
    unreachable: v.optional(words),
  }),
  v.check(
    ({ coveredTrue, coveredFalse }) => coveredTrue.length === coveredFalse.length,
    "its two lists must be of one length",
  ),
  v.check(
    ({ coveredTrue, terms }) => (terms ?? coveredTrue).length === coveredTrue.length,
    "its terms must be as many as its outcomes",
  ),
  v.check(
    ({ coveredTrue, coveredFalse, unreachable = [] }) =>
      unreachable.every(
        (at, i) => at > (unreachable[i - 1] ?? -1) && (at % 2 ? coveredFalse : coveredTrue)[at >>> 1],
      ),
    "its unreachable outcomes must ascend, and stand as covered",
  ),
);

const pathSet = v.pipe(
  v.object({
    ...place,
    cfgChecksum: word,
    total: word,
    covered: v.pipe(
      hexDigits,
      v.transform((digits) => BigInt(`0x${digits}`)),
    ),
  }),
  v.check(({ total, covered }) => covered >> BigInt(total) === 0n, "it covers more paths than its total"),
);

const tests = v.pipe(
  v.object({ names: v.array(v.string()), groups: v.array(v.object({ tests: words, lines: words })) }),
  v.check(
    ({ names, groups }) => groups.every(({ tests }) => tests.every((at) => at < names.length)),
    "the tests of its groups must be positions in its names",
  ),
  v.transform((value) => mergeTests([value])),
);

const exclusion = v.object({
  line: word,
  endLine: word,
  kind: v.picklist(EXCLUSION_KINDS),
  reason: v.string(),
  ran: words,
});

/** What stands before a file's lists. */
export const STORED_NAME = v.object({ path, digest: v.optional(hexDigits) });

export const STORED_FILE: Schema<FileCoverage> = v.object({
  ...STORED_NAME.entries,
  lines,
  functions: v.array(fn),
  branches: v.array(branchSet),
  conditions: v.array(condition),
  paths: v.array(pathSet),
  excludedLines: words,
  tests: v.optional(tests),
  spareBranches: v.optional(v.array(branchSet)),
  unmeasured: spans,
  missedSpans: spans,
  ranSpans: spans,
  exclusions: v.optional(v.array(exclusion)),
});

const uncompiledFile = v.object({
  path,
  whole: v.boolean(),
  counted: v.optional(v.boolean()),
  functions: v.array(v.object({ name: v.string(), line: word, endLine: word, lines: words })),
});

export const STORED_HEAD = v.object({
  root: v.string(),
  rootInRepository: v.optional(v.string()),
  tests: v.optional(
    v.array(
      v.object({ name: v.string(), outcome: v.picklist(TEST_OUTCOMES), counts: v.picklist(TEST_COUNTS) }),
    ),
  ),
  uncompiled: v.optional(v.array(uncompiledFile)),
  files: v.array(v.unknown()),
});

export type Head = v.InferOutput<typeof STORED_HEAD>;

/** The operators whose mangled names hold a capital, such as `aS` for `=`. */
const OPERATOR_WITH_CAPITAL = /aS|pL|mI|mL|dV|rM|aN|oR|eO|lS|rS/;

/**
 * Releases before 0.3, which wrote no digests, misread such an operator inside a template's name, and gave it another
 * `id`.
 */
export function withCurrentIds(file: FileCoverage): FileCoverage {
  if (file.digest !== undefined) return file;
  const ids = new Map<string, string>();
  for (const { id, name, instances } of file.functions) {
    const [, line, column] = /@(\d+):(\d+)$/.exec(id) ?? [];
    if (line === undefined || !name.startsWith("_Z") || !OPERATOR_WITH_CAPITAL.test(name)) continue;
    ids.set(id, instances.map((each) => functionId(each.name, Number(line), Number(column))).sort()[0]);
  }
  return withIds(file, ids);
}
