/** The content of a `.gcov.json.gz` file. */
import { ARC_THROW } from "../../flow/graph.js";
import { ARC_FALL_THROUGH, ARC_FALSE } from "../../gcno/notes.js";
import type { InputObject } from "./batch.js";
import { type GcovDialect, firstRelease } from "./dialect.js";
import { linesJson } from "./json-lines.js";
import type { JsonObject } from "./json-text.js";
import { byPosition, type PathStep, type SolvedFunction, type Source } from "./model.js";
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
