// `dump` for LLVM's profiles and coverage maps. The text and the JSON show the same document.
import { FormatError } from "../../base/error.js";
import { printable } from "../../base/words.js";
import type { Binary } from "../../binary/binary.js";
import { binariesIn, windowOnBytes } from "../../binary/open.js";
import { inLargePieces } from "../../io/pieces.js";
import type { Blob } from "../../llvm/cursor.js";
import { MapRecord, pathsOf, readNameBlobs, readSourceLists, readUnits } from "../../llvm/map.js";
import { NameFinder } from "../../llvm/names.js";
import {
  BITMAP_BYTES,
  COUNTERS,
  FIRST_BITMAP_BYTE,
  FIRST_COUNTER,
  isProfile,
  NAME,
  type LlvmProfile,
  readProfiles,
  RECORD_SIZE,
} from "../../llvm/profile.js";
import {
  DECISION,
  decodeRegions,
  describeOperand,
  EXPANSION,
  isBranch,
  KIND_NAMES,
  type Region,
  SKIPPED,
} from "../../llvm/regions.js";
import { magicOf } from "../../wire/reader.js";

interface DumpedProfile {
  merged: boolean;
  version: number;
  buildIds: string[];
  functions: { name: string | null; hash: string; counters: number[]; bitmap?: string }[];
}

interface DumpedMap {
  objectFormat: Binary["format"];
  buildId: string | null;
  units: { version: number; folder: string; sources: string[]; functions: DumpedFunction[] }[];
}

interface DumpedFunction {
  name: string | null;
  hash: string;
  /** The source of each file id. */
  files: string[];
  expressions: [string, string][];
  regions: ({ kind: string; counts: string[] } & Pick<
    Region,
    "file" | "line" | "column" | "endLine" | "endColumn" | "mcdc"
  > & { expands?: number })[];
}

/**
 * Undefined for a file that is neither a profile nor a binary. A damaged one throws a `FormatError` before the first
 * piece.
 */
export function dumpLlvm(
  bytes: Buffer,
  file: string,
  { json, long }: { json?: boolean; long?: boolean },
): Iterable<string> | undefined {
  if (magicOf(bytes)) return undefined;
  const window = windowOnBytes(file, bytes);
  const asJson = (content: object): string[] => [
    `${JSON.stringify({ format: "tsgcov-llvm-dump", formatVersion: 1, file, ...content })}\n`,
  ];
  const asText = (lines: string[]): Iterable<string> =>
    inLargePieces(lines.map((line) => `${printable(`${file}:${line}`)}\n`));
  if (isProfile(bytes)) {
    const profiles = readProfiles(window).map(dumpProfile);
    return json
      ? asJson({ type: "profile", profiles })
      : asText(profiles.flatMap((each) => profileLines(each, long)));
  }
  const maps = binariesIn(window).map((binary) => dumpMap(file, binary));
  if (maps.length === 0) return undefined;
  if (maps.every(({ units }) => units.length === 0))
    throw new FormatError(file, "it has no coverage map; compile with -fcoverage-mapping");
  return json ? asJson({ type: "map", maps }) : asText(maps.flatMap((each) => mapLines(each, long)));
}

function namesOf(keys: readonly number[], blobs: readonly Blob[]): (key: number) => string | null {
  const finder = new NameFinder();
  for (const key of keys) finder.want(key);
  for (const blob of blobs) finder.search(blob);
  return (key) => finder.found.get(key) ?? null;
}

function dumpProfile(profile: LlvmProfile): DumpedProfile {
  const { records, counters, bitmaps } = profile;
  const rows = Array.from({ length: records.length / RECORD_SIZE }, (_, i) =>
    records.subarray(i * RECORD_SIZE),
  );
  const nameOf = namesOf(
    rows.map((row) => row[NAME]),
    profile.names(),
  );
  const functions = rows.map((row, i) => {
    const bitmap = Buffer.from(
      bitmaps.subarray(row[FIRST_BITMAP_BYTE], row[FIRST_BITMAP_BYTE] + row[BITMAP_BYTES]),
    ).toString("hex");
    const own = [...counters.subarray(row[FIRST_COUNTER], row[FIRST_COUNTER] + row[COUNTERS])];
    return { name: nameOf(row[NAME]), hash: profile.hashOf(i), counters: own, ...(bitmap && { bitmap }) };
  });
  return { merged: profile.isMerged, version: profile.version, buildIds: profile.buildIds, functions };
}

function profileLines({ merged, version, buildIds, functions }: DumpedProfile, long = false): string[] {
  return [
    `${merged ? "merged" : "raw"} profile:version ${version}`,
    ...buildIds.map((id) => `build id ${id}`),
    ...functions.flatMap(({ name, hash, counters, bitmap }) => [
      `  FUNCTION ${name ?? "(no name)"} hash=0x${hash} counters=${counters.length}`,
      ...(long ? [`    ${counters.join(" ")}`, ...(bitmap ? [`    bitmap ${bitmap}`] : [])] : []),
    ]),
  ];
}

function dumpMap(file: string, binary: Binary): DumpedMap {
  const keyed = readUnits(file, binary, readSourceLists(file, binary)).map(({ list, functions: fields }) => {
    const paths = pathsOf(file, list);
    const functions: [key: number, fn: Omit<DumpedFunction, "name">][] = [];
    for (const record = new MapRecord(file, fields); record.next();)
      functions.push([record.nameKey, dumpFunction(record, paths)]);
    return { version: list.version, folder: paths[0], sources: paths.slice(1), functions };
  });
  const nameOf = namesOf(
    keyed.flatMap(({ functions }) => functions.map(([key]) => key)),
    readNameBlobs(file, binary),
  );
  const units = keyed.map((unit) => ({
    ...unit,
    functions: unit.functions.map(([key, fn]) => ({ name: nameOf(key), ...fn })),
  }));
  return { objectFormat: binary.format, buildId: binary.buildId() ?? null, units };
}

function dumpFunction(record: MapRecord, paths: readonly string[]): Omit<DumpedFunction, "name"> {
  const cursor = record.mapping();
  const { files, expressions, regions } = decodeRegions(cursor, "operands");
  if (files.some((position) => position >= paths.length)) throw cursor.damage("a file id has no source");
  return {
    hash: record.hash,
    files: files.map((position) => paths[position]),
    expressions: Array.from({ length: expressions.length / 2 }, (_, i) => [
      describeOperand(expressions[2 * i]),
      describeOperand(expressions[2 * i + 1]),
    ]),
    regions: regions.map((region) => {
      const { kind, file, line, column, endLine, endColumn, count, falseCount, expands, mcdc } = region;
      const operands = isBranch(region)
        ? [count, falseCount]
        : kind === SKIPPED || kind === DECISION
          ? []
          : [count];
      const place = { file, line, column, endLine, endColumn };
      return {
        kind: KIND_NAMES[kind],
        ...place,
        counts: operands.map(describeOperand),
        ...(kind === EXPANSION && { expands }),
        mcdc,
      };
    }),
  };
}

function mapLines({ objectFormat, buildId, units }: DumpedMap, long = false): string[] {
  const functionLines = ({ name, hash, files, expressions, regions }: DumpedFunction): string[] => [
    `  FUNCTION ${name ?? "(no name)"} hash=0x${hash} ${files[0]}:${regions[0].line} regions=${regions.length}`,
    ...(long ? expressions : []).map((operands, i) => `    e${i} = ${operands.join(", ")}`),
    ...(long ? regions : []).map(({ kind, file, line, column, endLine, endColumn, counts, expands, mcdc }) =>
      [
        `    ${kind} file ${file} ${line}:${column}-${endLine}:${endColumn}`,
        ...(counts.length > 0 ? [`= ${counts.join(", ")}`] : []),
        ...(expands === undefined ? [] : [`expands to file ${expands}, in ${files[expands]}`]),
        ...(mcdc ? [`[${mcdc.join(", ")}]`] : []),
      ].join(" "),
    ),
  ];
  return [
    `coverage map:${objectFormat}`,
    ...(buildId ? [`build id ${buildId}`] : []),
    ...units.flatMap(({ version, folder, sources, functions }) => [
      `UNIT version=${version} folder=${folder} sources=${sources.join(" ")}`,
      ...functions.flatMap(functionLines),
    ]),
  ];
}
