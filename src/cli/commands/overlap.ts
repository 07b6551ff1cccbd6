import { InvalidArgumentError } from "commander";
import { newLog } from "../../counts/log.js";
import { overlapText } from "../../counts/overlap-text.js";
import { overlapCounts } from "../../counts/overlap.js";
import { newCommand } from "../command.js";
import { conclude } from "../conclude.js";
import { print } from "../print.js";
import { parseDecimal } from "../shared-flags.js";

interface OverlapFlags {
  function?: boolean;
  fullname?: boolean;
  hotonly?: boolean;
  object?: boolean;
  hot_threshold: number;
  verbose?: boolean;
}

export function run(args: string[]): number {
  const description = "Measure how alike two profiles are: 100% if each arc has the same share of both.";
  const command = newCommand("overlap", description, [
    "tsgcov overlap training/ production/",
    "tsgcov overlap --object --hotonly training/ production/",
  ])
    .argument("<first>", "a folder of .gcda files, or one file")
    .argument("<second>", "another")
    // The flags are spelled as in gcov-tool, where -h is not help.
    .helpOption("--help")
    .option("-f, --function", "list functions")
    .option("-o, --object", "list objects")
    .option("-F, --fullname", "name objects with their folders")
    .option("-h, --hotonly", "list only what is hot")
    .option("-t, --hot_threshold <share>", "the share of a profile that makes an arc hot", parseShare, 0.005)
    .option("-v, --verbose", "name every problem")
    .parse(args, { from: "user" });
  const flags = command.opts<OverlapFlags>();
  const { function: functions, object: objects, fullname: fullNames, hotonly: hotOnly } = flags;
  const threshold = flags.hot_threshold;
  const log = newLog();
  const compared = overlapCounts([command.args[0], command.args[1]], threshold, log);
  if (compared.length > 0)
    print(overlapText(compared, { functions, objects, fullNames, hotOnly, threshold }));
  return conclude(log, compared.length, flags.verbose);
}

function parseShare(text: string): number {
  const share = parseDecimal(text);
  if (share === undefined) throw new InvalidArgumentError("It must be a decimal, such as 0.01.");
  return share;
}
