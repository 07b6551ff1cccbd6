import { counted } from "../../base/words.js";
import { readCallInfos } from "../../inspect/graphs/call-info.js";
import { lineReaderUnder, renderDot } from "../../inspect/graphs/dot.js";
import { linker } from "../../inspect/graphs/link.js";
import type { LoadedBuild } from "../../inspect/graphs/load.js";
import { jsonDocument } from "../../inspect/graphs/output.js";
import { buildProgram, GRAPH_VERSION } from "../../inspect/graphs/program.js";
import { selectFunctions, withCallees } from "../../inspect/graphs/select.js";
import { newCommand, repeated, wholeNumber } from "../command.js";
import { withBuild, withInputFlags } from "../graphs.js";
import { note, print } from "../print.js";

interface GraphFlags {
  function?: string[];
  depth?: number;
  source: boolean;
  json?: boolean;
}

/** Past this many blocks, Graphviz is slow and the picture is hard to read. */
const DRAWABLE_BLOCKS = 500;

export async function run(args: string[]): Promise<number> {
  const command = newCommand(
    "graph",
    "Print a build's control-flow graphs with their counts, for Graphviz.",
    [
      "tsgcov graph build/ --function parse | dot -Tsvg -o parse.svg",
      "tsgcov graph build/ --function main --depth 2 | dot -Tsvg -o main.svg",
      "tsgcov graph --json build/ > graph.json",
    ],
  )
    .option("--function <name>", "only this function; repeatable", repeated)
    .option(
      "--depth <n>",
      "add what the functions call, up to N calls away; starts from main without --function",
      wholeNumber(0),
    )
    .option("--no-source", "label blocks with line numbers only")
    .option("--json", "print JSON instead of DOT");
  const flags = withInputFlags(command).parse(args, { from: "user" }).opts<GraphFlags>();
  return withBuild(
    command,
    () => true,
    (build) => printGraph(build, flags),
  );
}

async function printGraph(
  { root, functions, objects, problems }: LoadedBuild,
  flags: GraphFlags,
): Promise<void> {
  const infos = readCallInfos(objects, problems);
  if (infos.size < objects.length) {
    const lacking =
      infos.size > 0 ? `${objects.length - infos.size} of ${objects.length} objects have` : "the build has";
    note(
      `${lacking} no .ci files, so calls are missing. To draw them, compile with -fcallgraph-info (GCC 10 on).`,
    );
  }
  const callsOf = linker(functions, infos);
  const names = flags.function ?? (flags.depth === undefined ? undefined : ["main"]);
  const reached = names && withCallees(await selectFunctions(functions, names), flags.depth ?? 0, callsOf);
  const program = await buildProgram(
    reached ? functions.filter((fn) => reached.has(fn)) : functions,
    callsOf,
  );
  if (flags.json) return void print(jsonDocument(GRAPH_VERSION, root, { ...program }));
  const blocks = program.functions.reduce((sum, fn) => sum + fn.blocks.length, 0);
  if (blocks > DRAWABLE_BLOCKS)
    note(
      `the graph has ${counted(blocks, "block")}, which is slow to draw. Narrow it with --function and --depth.`,
    );
  print(renderDot(program, flags.source ? lineReaderUnder(root) : () => undefined));
}
