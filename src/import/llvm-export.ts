// The JSON of `llvm-cov export`. Its `functions` hold the regions of a coverage map with their counts, so they are
// judged as a program's own map is. Its `files` repeat the same by source, and are passed over.
import * as v from "valibot";
import { MAX_REPORTED_TERMS } from "../base/limits.js";
import { FieldError, shaped, wholeNumber, word } from "../io/json.js";
import {
  DECISION,
  type RegionDecision,
  encloses,
  EXPANSION,
  expansionsOf,
  MAX_REGION_LINES,
  type Region,
  TERM,
} from "../llvm/regions.js";
import type { ReportSums } from "./sums.js";

/** llvm-cov writes the largest signed number for a count that came out negative. */
const NEGATIVE = 2 ** 63;

const count = v.pipe(
  wholeNumber(0, 2 ** 64),
  v.transform((value) => (value >= NEGATIVE ? 0 : value)),
);
const kind = wholeNumber(0, TERM);
const span = [word, word, word, word] as const;

const FILE_NAMES = v.object({
  filenames: v.pipe(
    v.array(v.pipe(v.string(), v.nonEmpty("it must not be empty"))),
    v.nonEmpty("it must not be empty"),
  ),
});

const FUNCTION = v.object({
  name: v.string(),
  regions: v.array(v.tuple([...span, count, word, word, kind])),
  branches: v.optional(v.array(v.tuple([...span, count, count, word, word, kind])), []),
  /** Between its span and its list of terms, a record has other numbers in each version. */
  mcdc_records: v.optional(v.array(v.tupleWithRest(span, v.unknown())), []),
});

const PAIRED = v.pipe(v.array(v.boolean()), v.maxLength(MAX_REPORTED_TERMS, "it has too many terms"));

type Numbers = readonly [number, number, number, number, ...unknown[]];

function regionAt([line, column, endLine, endColumn]: Numbers, fields: Partial<Region>): Region {
  if (line === 0 || endLine < line || endLine - line > MAX_REGION_LINES || endLine >= 2 ** 31)
    throw new FieldError(`a region runs from line ${line} to ${endLine}`);
  return {
    kind: 0,
    file: 0,
    line,
    column,
    endLine,
    endColumn,
    count: 0,
    falseCount: 0,
    never: 0,
    expands: 0,
    ...fields,
  };
}

/** Adds one parsed item of `functions` to the sums, with its paths as they are written. Throws a `FieldError`. */
export function addExportedFunction(json: unknown, sums: ReportSums): void {
  const { filenames: paths } = shaped(FILE_NAMES, json);
  if (!sums.takes(paths[0])) return;
  const { name, ...lists } = shaped(FUNCTION, json);
  const regions = [
    ...lists.regions.map((row) =>
      regionAt(row, { count: row[4], file: row[5], expands: row[6], kind: row[7] }),
    ),
    ...lists.branches.map((row) =>
      regionAt(row, { count: row[4], falseCount: row[5], file: row[6], kind: row[8] }),
    ),
  ];
  checkFileIds(regions, paths.length);
  const used = new Set<string>();
  const decisions = lists.mcdc_records.map((row) => {
    const paired = shaped(
      PAIRED,
      row.slice(4).find((field) => Array.isArray(field)),
    );
    return decisionAt(regionAt(row, { kind: DECISION }), paired, regions, used);
  });
  sums.addCounted({
    name,
    paths,
    regions,
    decisions,
    isUnused: regions.length === 1 && regions[0].count === 0,
  });
}

/** The expansions must form a tree, as those of a decoded map do. */
function checkFileIds(regions: readonly Region[], files: number): void {
  const expansions = expansionsOf(regions.filter(({ expands }) => expands < files));
  const isWrong = (region: Region): boolean =>
    region.file >= files ||
    (region.kind === EXPANSION && (region.expands === 0 || expansions[region.expands] !== region));
  if (regions[0]?.file !== 0 || regions.some(isWrong)) throw new FieldError("a region has a wrong file id");
  const leadsToTop = new Set([0]);
  for (let file = 1; file < files; file++) {
    const way: number[] = [];
    for (
      let at: number | undefined = file;
      at !== undefined && !leadsToTop.has(at);
      at = expansions[at]?.file
    )
      if (way.push(at) > files) throw new FieldError("an expansion expands to itself");
    for (const each of way) leadsToTop.add(each);
  }
}

/** A record has no file id, so it gets the first that has terms there. `used` has the places that earlier ones took. */
function decisionAt(
  place: Region,
  paired: boolean[],
  regions: readonly Region[],
  used: Set<string>,
): RegionDecision {
  const keyOf = (file: number): string => `${file} ${place.line} ${place.column} ${place.endColumn}`;
  const inside = regions.filter(
    (region) => (region.kind === TERM || region.kind === EXPANSION) && encloses(place, region),
  );
  const file = inside.find((region) => !used.has(keyOf(region.file)))?.file ?? 0;
  used.add(keyOf(file));
  const terms = inside.filter((region) => region.file === file && region.kind === TERM);
  terms.sort((a, b) => a.line - b.line || a.column - b.column);
  return {
    region: { ...place, file },
    terms: terms.length === paired.length ? terms : [],
    decidedTrue: [...paired],
    decidedFalse: [...paired],
    paired,
  };
}
