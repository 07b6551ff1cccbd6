/** The content of a `.gcov.json.gz` file. */
import { ARC_THROW } from "../../flow/graph.js";
import { ARC_FALL_THROUGH, ARC_FALSE } from "../../gcno/notes.js";
import type { InputObject } from "./batch.js";
import { missingTerms, outcomesCovered } from "./conditions.js";
import { type GcovDialect, firstRelease } from "./dialect.js";
import type { JsonObject } from "./json-text.js";
import {
  type Block,
  byPosition,
  functionsByLine,
  inLineOrder,
  type Line,
  type PathStep,
  type SolvedFunction,
  type Source,
} from "./model.js";
import type { GcovOptions } from "./options.js";

export interface JsonInput {
  name: string;
  /** Undefined if its notes could not be read. */
  object: InputObject | undefined;
  sources: Source[];
}

export function jsonDocument(input: JsonInput, options: GcovOptions, dialect: GcovDialect): JsonObject {
  const header = input.object?.notes.header;
  const ownRelease = header?.version.major === dialect.major;
  return {
    format_version: dialect.jsonFormat2 ? "2" : "1",
    // The notes do not hold the patch level.
    gcc_version: ownRelease ? `${dialect.major}.${header.version.minor}.0` : firstRelease(dialect),
    current_working_directory: header?.cwd || undefined,
    data_file: input.name,
    files: lazily(input.sources, (source) => ({
      file: source.name,
      functions: lazily(byPosition(source.functions), functionJson),
      lines: linesJson(source, options),
    })),
  };
}

function* lazily<T>(items: T[], convert: (item: T) => JsonObject): Generator<JsonObject> {
  for (const item of items) yield convert(item);
}

function functionJson(fn: SolvedFunction): JsonObject {
  const json: JsonObject = {
    name: fn.name,
    demangled_name: fn.demangledName,
    start_line: fn.startLine,
    start_column: fn.startColumn,
    end_line: fn.endLine,
    end_column: fn.endColumn,
    blocks: fn.blockCount,
    blocks_executed: fn.blocksExecuted,
    execution_count: fn.called,
  };
  if (!fn.dialect.primePaths) return json;
  json.total_prime_paths = fn.pathCount;
  json.covered_prime_paths = fn.pathsCovered;
  json.prime_path_coverage = fn.paths.length === 0 ? [] : uncoveredPaths(fn);
  return json;
}

function* uncoveredPaths({ paths }: SolvedFunction): Generator<JsonObject> {
  for (const [id, { covered, steps }] of paths.entries())
    if (!covered) yield { id, sequence: steps.map(stepJson) };
}

function stepJson({ block, locations, exitFlags }: PathStep): JsonObject {
  return {
    block_id: block,
    locations: locations.map(({ source, lines }) => ({ file: source.name, line_numbers: lines })),
    edge_kind: edgeKind(exitFlags),
  };
}

/** gcov's JSON calls the false arc "true", and has no name for the true one. */
function edgeKind(flags: number): string {
  if (flags & ARC_FALSE) return "true";
  if (flags & ARC_FALL_THROUGH) return "fallthru";
  return flags & ARC_THROW ? "throw" : "";
}

/** Each member of a group lists its own lines where it starts. Any other line goes to the function around it. */
function* linesJson(source: Source, options: GcovOptions): Generator<JsonObject> {
  const { dialect } = source;
  const startingAt = functionsByLine(source);
  const numbers = new Set([
    ...source.lines.keys(),
    ...source.functions.flatMap((fn) => [fn.startLine, fn.endLine]),
  ]);
  const around: SolvedFunction[] = [];
  for (const number of Uint32Array.from(numbers).sort()) {
    if (number === 0) continue;
    for (const fn of startingAt.get(number) ?? []) {
      if (!fn.groupLines) around.push(fn);
      else
        for (const [own, line] of inLineOrder(fn.groupLines)) yield lineJson(own, line, fn, options, dialect);
    }
    const line = source.lines.get(number);
    if (line) yield lineJson(number, line, around.at(-1), options, dialect);
    if (dialect.jsonNestsFunctions && around.at(-1)?.endLine === number) around.pop();
  }
}

function lineJson(
  number: number,
  { count, hasUnexecutedBlock, blocks = [] }: Line,
  fn: SolvedFunction | undefined,
  options: GcovOptions,
  { jsonFormat2 }: GcovDialect,
): JsonObject {
  const { branches, calls } = arcsJson(options.branches ? blocks : [], jsonFormat2);
  return {
    line_number: number,
    function_name: fn?.name,
    count,
    unexecuted_block: hasUnexecutedBlock,
    block_ids: jsonFormat2 ? blocks.map((block) => block.number) : undefined,
    branches,
    calls: jsonFormat2 ? calls : undefined,
    conditions: jsonFormat2 ? conditionsJson(options.conditions ? blocks : []) : undefined,
  };
}

function arcsJson(blocks: Block[], withBlocks: boolean): { branches: JsonObject[]; calls: JsonObject[] } {
  const branches: JsonObject[] = [];
  const calls: JsonObject[] = [];
  for (const block of blocks) {
    for (const { kind, to, count, flags } of block.arcs) {
      const ends = withBlocks && { source_block_id: block.number, destination_block_id: to };
      if (kind === "call") calls.push({ ...ends, returned: block.count - count });
      if (kind !== "branch") continue;
      branches.push({
        count,
        throw: (flags & ARC_THROW) !== 0,
        fallthrough: (flags & ARC_FALL_THROUGH) !== 0,
        ...ends,
      });
    }
  }
  return { branches, calls };
}

function conditionsJson(blocks: Block[]): JsonObject[] {
  return blocks.flatMap(({ conditions }) => {
    if (!conditions?.terms) return [];
    return {
      count: 2 * conditions.terms,
      covered: outcomesCovered(conditions),
      not_covered_true: missingTerms(conditions.terms, conditions.coveredTrue),
      not_covered_false: missingTerms(conditions.terms, conditions.coveredFalse),
    };
  });
}
