import { cached } from "../../base/lists.js";
import { counted, cutTo, withCommas, printable } from "../../base/words.js";
import { projectBytes } from "../../build/project-text.js";
import { basename } from "../../io/paths.js";
import { inLargePieces } from "../../io/pieces.js";
import { decodeText } from "../../io/text.js";
import type { Place } from "./functions.js";
import { shortName } from "./output.js";
import type {
  ArcKind,
  ProgramGraph,
  ProgramArc,
  ProgramBlock,
  ProgramCall,
  ProgramFunction,
} from "./program.js";

/** Gives the text of a source line, where it can be read. */
export type LineTextReader = (place: Place) => string | undefined;

type DotAttributes = Record<string, string | number>;

const MAX_TEXT_LENGTH = 60;
const MAX_BLOCK_LINES = 10;

// Each kind differs in line or arrowhead as well as in colour, so that a print in grey tells them apart too.
const HOT = { color: "#d9480f", fontcolor: "#d9480f", penwidth: 3 };
const NEVER = { color: "#868e96", fontcolor: "#868e96", style: "dashed" };
const CLUSTER = attributeList({ style: "rounded,filled", color: "#adb5bd", fillcolor: "#f8f9fa" });
const HOT_BLOCK = attributeList({ fillcolor: "#ffe8cc" });
const NEVER_BLOCK = attributeList({ ...NEVER, style: "filled,dashed" });
const KINDS: Record<ArcKind, DotAttributes> = {
  normal: {},
  computed: { arrowhead: "vee" },
  exception: { color: "#9c36b5", fontcolor: "#9c36b5", arrowhead: "diamond" },
  fake: { color: "#adb5bd", fontcolor: "#495057", style: "dotted", arrowhead: "empty", weight: 0 },
};
const CALL = { color: "#1971c2", fontcolor: "#1971c2", penwidth: 1.5 };
const RETURN = { ...CALL, penwidth: 1, arrowhead: "empty", constraint: "false" };

/** Reads each source once. */
export function lineReaderUnder(root: string): LineTextReader {
  const sources = new Map<string, string[] | undefined>();
  const scope = { root };
  const linesOf = (file: string): string[] | undefined => {
    const bytes = projectBytes(scope, file);
    return bytes && decodeText(bytes).split("\n");
  };
  return ({ file, line }) => cached(sources, file, () => linesOf(file))?.[line - 1];
}

/** The program in Graphviz's language, a function at a time. */
export function* renderDot({ functions, calls }: ProgramGraph, textOf: LineTextReader): Generator<string> {
  yield `digraph coverage {
  graph [fontname="Helvetica", fontsize=12, labeljust=r, nodesep=0.3, ranksep=0.3, newrank=true];
  node [fontname="Courier", fontsize=10, shape=box, style=filled, fillcolor=white, height=0.25];
  edge [fontname="Helvetica", fontsize=10, arrowsize=0.7];\n`;
  // Most arcs of a build share a few looks, such as that of a plain arc that was never taken.
  const looks = new Map<string, string>();
  const lookOf = (arc: ProgramArc): string =>
    cached(looks, `${arc.count} ${arc.kind} ${arc.hot}`, () => attributeList(arcAttributes(arc)));
  yield* inLargePieces(clusters(functions, textOf, lookOf));
  yield calls.map((call) => callEdges(call, functions[call.callee])).join("");
  yield "}\n";
}

function* clusters(
  functions: readonly ProgramFunction[],
  textOf: LineTextReader,
  lookOf: (arc: ProgramArc) => string,
): Generator<string> {
  for (const fn of functions) {
    const title = [shortName(fn.name), `${fn.file}:${fn.line}, ${counted(fn.count, "call")}`].map(labelRow);
    const hotBlocks = new Set(fn.arcs.filter(({ hot }) => hot).map(({ to }) => to));
    let text = `  subgraph cluster_${fn.id} {\n    graph [label="${title.join("")}", ${CLUSTER}];\n`;
    for (const block of fn.blocks) {
      const { id, count } = block;
      const end = id === fn.entry ? "entry" : id === fn.exit ? "exit" : undefined;
      const shape = end ? `label="${end}", shape="oval"` : `label="${blockLabel(block, fn, textOf)}"`;
      const paint = count === 0 ? `, ${NEVER_BLOCK}` : hotBlocks.has(id) ? `, ${HOT_BLOCK}` : "";
      text += `    ${node(fn.id, id)} [${shape}${paint}];\n`;
    }
    for (const arc of fn.arcs)
      text += `    ${node(fn.id, arc.from)} -> ${node(fn.id, arc.to)} [${lookOf(arc)}];\n`;
    yield `${text}  }\n`;
  }
}

function blockLabel({ id, count, lines }: ProgramBlock, fn: ProgramFunction, textOf: LineTextReader): string {
  let label = `block ${id} ×${withCommas(count)}\\l`;
  for (const place of lines.slice(0, MAX_BLOCK_LINES)) {
    const where = place.file === fn.file ? place.line : `${basename(place.file)}:${place.line}`;
    const text = textOf(place)
      ?.trim()
      .replace(/\s{2,}|[^\S ]/g, " ");
    label += labelRow(text ? `${where}: ${cutTo(text, MAX_TEXT_LENGTH)}` : `line ${where}`);
  }
  return lines.length > MAX_BLOCK_LINES
    ? label + labelRow(`… ${lines.length - MAX_BLOCK_LINES} more`)
    : label;
}

function arcAttributes({ count, kind, hot }: ProgramArc): DotAttributes {
  const classes = [kind, hot && "hot", count === 0 && "never"].filter(Boolean).join(" ");
  if (kind === "fake") return { class: classes, ...KINDS.fake, ...(count > 0 && countLabel(count)) };
  return { class: classes, ...countLabel(count), ...(count === 0 && NEVER), ...(hot && HOT), ...KINDS[kind] };
}

function callEdges(call: ProgramCall, callee: ProgramFunction): string {
  const edge = (from: string, to: string, count: number | null, look: DotAttributes): string =>
    `  ${from} -> ${to} [${attributeList({ ...look, ...(count !== null && countLabel(count)), ...(count === 0 && { style: "dashed" }) })}];\n`;
  const there = edge(node(call.caller, call.block), node(callee.id, callee.entry), call.count, {
    class: "call",
    ...CALL,
  });
  if (call.returnBlock === null) return there;
  const back = node(call.caller, call.returnBlock);
  return there + edge(node(callee.id, callee.exit), back, call.returnCount, { class: "return", ...RETURN });
}

function countLabel(count: number): DotAttributes {
  return { label: ` ${withCommas(count)}` };
}

function node(fn: number, block: number): string {
  return `f${fn}_b${block}`;
}

/**
 * One row of a label, aligned left. All text of the user's must pass here: Graphviz would act on a `\N` or `&lt;` in
 * it.
 */
function labelRow(text: string): string {
  const isPlain = !/[^ -~]|["&\\]/.test(text);
  return `${isPlain ? text : printable(text).replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;")}\\l`;
}

function attributeList(attributes: DotAttributes): string {
  const pairs = Object.entries(attributes).map(
    ([name, value]) => `${name}=${typeof value === "number" ? value : `"${value}"`}`,
  );
  return pairs.join(", ");
}
