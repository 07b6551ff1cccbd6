import { mayLoop } from "../../flow/loops.js";
import { listLoops, LOOPS_VERSION } from "../../inspect/graphs/loop-list.js";
import { loopsText } from "../../inspect/graphs/loop-text.js";
import { jsonDocument } from "../../inspect/graphs/output.js";
import { newCommand, repeated, wholeNumber } from "../command.js";
import { withBuild, withInputFlags } from "../graphs.js";
import { print } from "../print.js";

interface LoopsFlags {
  function?: string[];
  top?: number;
  json?: boolean;
  remarks?: string;
}

export async function run(args: string[]): Promise<number> {
  const command = newCommand(
    "loops",
    "List a build's loops, hottest first, with their entries, exits and hot paths.",
    [
      "tsgcov loops build/ --top 10",
      "tsgcov loops build/ --function parse",
      "tsgcov loops build/ --remarks fast/",
      "tsgcov loops --json build/ > loops.json",
    ],
  )
    .option("--function <name>", "only the loops of this function; repeatable", repeated)
    .option("--top <n>", "only the first N of each list", wholeNumber(1))
    .option("--remarks <folder>", "say what GCC vectorized, from a build with -fsave-optimization-record")
    .option("--json", "print JSON instead of text");
  const {
    function: names,
    top,
    json,
    remarks,
  } = withInputFlags(command).parse(args, { from: "user" }).opts<LoopsFlags>();
  return withBuild(
    command,
    // A function that is asked for by name must be known, with or without loops.
    (notes, fn) => !fn.artificial && (names !== undefined || mayLoop(notes, fn)),
    async (build) => {
      const { root, functions } = build;
      const chosen = names
        ? await (await import("../../inspect/graphs/select.js")).selectFunctions(functions, names)
        : functions;
      const loops =
        remarks === undefined
          ? await listLoops(chosen)
          : await (
              await import("../../inspect/remarks/join.js")
            ).listLoopsWithRemarks(chosen, build, remarks);
      print(json ? jsonDocument(LOOPS_VERSION, root, { loops: loops.slice(0, top) }) : loopsText(loops, top));
    },
  );
}
