// The `lines` of a source in gcov's JSON. They are nearly all of the file, so they are written as text, with no
// objects.
import { ARC_THROW } from "../../flow/graph.js";
import { ARC_FALL_THROUGH } from "../../gcno/notes.js";
import { missingTerms, outcomesCovered } from "./conditions.js";
import type { GcovDialect } from "./dialect.js";
import { jsonNumber, JsonText, jsonText } from "./json-text.js";
import {
  type Arc,
  type Block,
  functionsByLine,
  inLineOrder,
  type Line,
  type SolvedFunction,
  type Source,
} from "./model.js";
import type { GcovOptions } from "./options.js";

/** Lines are handed on together, once their text is this long. */
const PIECE_LENGTH = 2 ** 16;
const NO_BLOCKS: Block[] = [];

/** Each member of a group lists its own lines where it starts. Any other line goes to the function around it. */
export function* linesJson(source: Source, options: GcovOptions): Generator<JsonText> {
  const { dialect } = source;
  const startingAt = functionsByLine(source);
  const numbers = Uint32Array.from([
    ...source.lines.keys(),
    ...source.functions.flatMap((fn) => [fn.startLine, fn.endLine]),
  ]).sort();
  const nameOf = (fn: SolvedFunction): string => `, "function_name": ${jsonText(fn.name, dialect)}`;
  const around: { name: string; endLine: number }[] = [];
  let text = "";
  const add = (number: number, line: Line, name: string): void => {
    text += (text && ", ") + lineText(number, line, name, options, dialect);
  };
  for (let at = 0, number = 0; at < numbers.length; at++) {
    if (numbers[at] === number) continue;
    number = numbers[at];
    for (const fn of startingAt.get(number) ?? []) {
      const name = nameOf(fn);
      if (!fn.groupLines) around.push({ name, endLine: fn.endLine });
      else for (const [own, line] of inLineOrder(fn.groupLines)) add(own, line, name);
    }
    const line = source.lines.get(number);
    if (line) add(number, line, around.at(-1)?.name ?? "");
    if (dialect.jsonNestsFunctions && around.at(-1)?.endLine === number) around.pop();
    if (text.length < PIECE_LENGTH) continue;
    yield new JsonText(text);
    text = "";
  }
  if (text) yield new JsonText(text);
}

/** `name` is the member that names the line's function, with the comma before it; or else empty. */
function lineText(
  number: number,
  line: Line,
  name: string,
  options: GcovOptions,
  dialect: GcovDialect,
): string {
  const { hasUnexecutedBlock, blocks = NO_BLOCKS } = line;
  const count = jsonNumber(line.count, dialect);
  const place = jsonNumber(number, dialect);
  let branches = "";
  let calls = "";
  for (const block of options.branches ? blocks : NO_BLOCKS) {
    for (const arc of block.arcs) {
      if (arc.kind === "branch") branches += (branches && ", ") + branchText(block, arc, dialect);
      else if (arc.kind === "call" && dialect.jsonFormat2)
        calls += `${calls && ", "}{${endsText(block, arc)}, "returned": ${block.count - arc.count}}`;
    }
  }
  if (!dialect.jsonKeysInOrder)
    return `{"branches": [${branches}], "count": ${count}, "line_number": ${place}, "unexecuted_block": ${hasUnexecutedBlock}${name}}`;
  const start = `{"line_number": ${place}${name}, "count": ${count}, "unexecuted_block": ${hasUnexecutedBlock}`;
  if (!dialect.jsonFormat2) return `${start}, "branches": [${branches}]}`;
  const ids = blocks.map((block) => block.number).join(", ");
  const conditions = options.conditions ? conditionsText(blocks, dialect) : "[]";
  return `${start}, "block_ids": [${ids}], "branches": [${branches}], "calls": [${calls}], "conditions": ${conditions}}`;
}

function branchText(block: Block, arc: Arc, dialect: GcovDialect): string {
  const count = jsonNumber(arc.count, dialect);
  const throws = (arc.flags & ARC_THROW) !== 0;
  const fallsThrough = (arc.flags & ARC_FALL_THROUGH) !== 0;
  if (!dialect.jsonKeysInOrder)
    return `{"fallthrough": ${fallsThrough}, "count": ${count}, "throw": ${throws}}`;
  const ends = dialect.jsonFormat2 ? `, ${endsText(block, arc)}` : "";
  return `{"count": ${count}, "throw": ${throws}, "fallthrough": ${fallsThrough}${ends}}`;
}

function endsText({ number }: Block, { to }: Arc): string {
  return `"source_block_id": ${number}, "destination_block_id": ${to}`;
}

function conditionsText(blocks: readonly Block[], dialect: GcovDialect): string {
  const listed = blocks.flatMap(({ conditions }) => {
    if (!conditions?.terms) return [];
    return {
      count: 2 * conditions.terms,
      covered: outcomesCovered(conditions),
      not_covered_true: missingTerms(conditions.terms, conditions.coveredTrue),
      not_covered_false: missingTerms(conditions.terms, conditions.coveredFalse),
    };
  });
  return jsonText(listed, dialect);
}
