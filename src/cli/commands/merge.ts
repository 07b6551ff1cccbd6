import { newLog } from "../../counts/log.js";
import { mergeCounts } from "../../counts/merge.js";
import { defaultOutput } from "../../counts/outputs.js";
import { newCommand } from "../command.js";
import { concludeWriting } from "../conclude.js";
import { ignoreStampOption, verboseOption, weightOption } from "../shared-flags.js";

interface MergeFlags {
  output?: string;
  weight?: number[];
  ignoreStamp?: boolean;
  verbose?: boolean;
}

export function run(args: string[]): number {
  const command = newCommand("merge", "Add counts, as if their runs had taken place one after another.", [
    "tsgcov merge a.gcda b.gcda -o both.gcda",
    "tsgcov merge shard-*/ -o build/",
    "tsgcov merge typical/ rare/ --weight 10,1 -o profile/",
  ])
    .argument("<input...>", ".gcda files, or folders whose files are matched by relative path")
    .option(
      "-o, --output <path>",
      "a file or folder, which may be an input (default: merged.gcda or merged_profile)",
    )
    .addOption(weightOption("how many times the runs of each input count, one number for each"))
    .addOption(ignoreStampOption())
    .addOption(verboseOption())
    .parse(args, { from: "user" });
  const paths = command.args;
  const { weight: weights, ignoreStamp, verbose, ...flags } = command.opts<MergeFlags>();
  if (weights && weights.length !== paths.length)
    command.error(`error: --weight needs a number for each input: ${paths.length}, not ${weights.length}`);
  const output = flags.output ?? defaultOutput(paths, "merged_profile", "merged.gcda");
  const log = newLog();
  return concludeWriting(
    log,
    mergeCounts(paths, { output, isOwnOutput: !flags.output, weights, ignoreStamp }, log),
    verbose,
  );
}
