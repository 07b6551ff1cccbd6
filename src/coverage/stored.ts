// The JSON report, as schema/report.schema.json describes it. It may gain optional fields; any other change
// needs a new version, and a migration in the reader. Each field is named here, so a change to the model cannot
// slip into it.
import * as is from "../io/fields.js";
import { lineCountsOf } from "./merge.js";
import {
  EXCLUSION_KINDS,
  OUTCOME_KINDS,
  type BranchSet,
  type Condition,
  type Exclusion,
  type FileCoverage,
  type FileTests,
  type FunctionCoverage,
  type Instance,
  type LineCounts,
  type Outcome,
  type PathSet,
  type Span,
  type TestGroup,
  type UncompiledFile,
} from "./model.js";
import { mergeTests } from "./tests.js";
import { totalsOf } from "./totals.js";

export const JSON_FORMAT = "tsgcov";
export const JSON_VERSION = 1;

const count = is.integer(0, 2 ** 80);
const place = { line: is.word, owner: is.text };

const lineList = is.list(is.object({ line: is.word, count }));
const lines: is.Field<LineCounts> = {
  read: (json) => lineCountsOf(lineList.read(json).map(({ line, count }) => [line, count] as const)),
  write: ({ numbers, counts }) => numbers.map((line, i) => ({ line, count: counts[i] })),
};

const fn = is.object<FunctionCoverage>({
  id: is.text,
  name: is.text,
  line: is.word,
  endLine: is.word,
  count,
  instances: is.checked(
    is.list(is.object<Instance>({ name: is.text, count })),
    ({ length }) => length === 0 && "it must not be empty",
  ),
});

const span = { line: is.word, column: is.word, endLine: is.word, endColumn: is.word };
const spans = is.optional(is.list(is.object<Span>(span)), undefined);
const outcome = is.object<Outcome>({
  kind: is.oneOf(...OUTCOME_KINDS),
  ...span,
  condition: is.optional(is.text, undefined),
  when: is.optional(is.flag, undefined),
});
const branchSet = is.checked(
  is.object<BranchSet>({
    ...place,
    block: is.word,
    numbering: is.optional(is.word, undefined),
    counts: is.list(is.nullable(count)),
    throws: is.list(is.word),
    outcomes: is.optional(is.list(is.nullable(outcome)), undefined),
  }),
  ({ counts, throws, outcomes = counts }) =>
    (throws.some((at) => at >= counts.length) && "its throws must be positions in its counts") ||
    (outcomes.length !== counts.length && "its outcomes must be as many as its counts"),
);

const condition = is.checked(
  is.object<Condition>({
    ...place,
    index: is.word,
    coveredTrue: is.list(is.flag),
    coveredFalse: is.list(is.flag),
    terms: spans,
  }),
  ({ coveredTrue, coveredFalse, terms = coveredTrue }) =>
    (coveredTrue.length !== coveredFalse.length && "its two lists must be of one length") ||
    (terms.length !== coveredTrue.length && "its terms must be as many as its outcomes"),
);

const hexDigits = is.checked(is.text, (text) => !/^[\da-f]+$/.test(text) && "it must be hexadecimal digits");
const bitSet: is.Field<bigint> = {
  read: (json) => BigInt(`0x${hexDigits.read(json)}`),
  write: (bits) => bits.toString(16),
};
const pathSet = is.checked(
  is.object<PathSet>({ ...place, cfgChecksum: is.word, total: is.word, covered: bitSet }),
  ({ total, covered }) => covered >> BigInt(total) !== 0n && "it covers more paths than its total",
);

const fileTests = is.checked(
  is.object<FileTests>({
    names: is.list(is.text),
    groups: is.list(is.object<TestGroup>({ tests: is.list(is.word), lines: is.list(is.word) })),
  }),
  ({ names, groups }) =>
    groups.some(({ tests }) => tests.some((at) => at >= names.length)) &&
    "the tests of its groups must be positions in its names",
);
const tests: is.Field<FileTests | undefined> = {
  read: (json) => (json === undefined ? undefined : mergeTests([fileTests.read(json)])),
  write: (value) => value && fileTests.write(value),
};

const exclusion = is.object<Exclusion>({
  line: is.word,
  endLine: is.word,
  kind: is.oneOf(...EXCLUSION_KINDS),
  reason: is.text,
  ran: is.list(is.word),
});

/** Totals are written for other programs. tsgcov works them out again from the lists. */
const ignored: is.Field<unknown> = { read: () => undefined, write: (value) => value };

const fileWithTotals = is.object<FileCoverage & { totals: unknown }>({
  path: is.nonEmptyText,
  digest: is.optional(hexDigits, undefined),
  totals: ignored,
  lines,
  functions: is.list(fn),
  branches: is.list(branchSet),
  conditions: is.list(condition),
  paths: is.list(pathSet),
  excludedLines: is.list(is.word),
  tests,
  unmeasured: spans,
  missedSpans: spans,
  ranSpans: spans,
  exclusions: is.optional(is.list(exclusion), undefined),
});

export const STORED_FILE: is.Field<FileCoverage> = {
  read: (json) => fileWithTotals.read(json),
  write: (file) => fileWithTotals.write({ ...file, totals: totalsOf([file]) }),
};

export const STORED_UNCOMPILED = is.list(
  is.object<UncompiledFile>({
    path: is.nonEmptyText,
    whole: is.flag,
    counted: is.optional(is.flag, undefined),
    functions: is.list(
      is.object({ name: is.text, line: is.word, endLine: is.word, lines: is.list(is.word) }),
    ),
  }),
);
