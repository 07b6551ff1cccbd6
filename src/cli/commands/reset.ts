import { counted, printable } from "../../base/words.js";
import { newLog } from "../../tools/counts/log.js";
import { deleteFiles, findCountsFiles } from "../../tools/counts/reset.js";
import { newCommand } from "../command.js";
import { note, print } from "../print.js";
import { conclude, verboseOption } from "../toolbox.js";

export function run(args: string[]): number {
  const command = newCommand("reset", "Delete .gcda files, so that the next run counts from zero.", [
    "tsgcov reset build/",
  ])
    .argument("<path...>", "folders to search, or .gcda files")
    .option("-n, --dry-run", "list the files, and delete nothing")
    .addOption(verboseOption())
    .parse(args, { from: "user" });
  const { dryRun, verbose } = command.opts<{ dryRun?: boolean; verbose?: boolean }>();
  const log = newLog();
  const found = findCountsFiles(command.args, log);
  const files = dryRun ? found : deleteFiles(found, log);
  if (dryRun || verbose) print(files.map((file) => `${printable(file)}\n`));
  note(`${dryRun ? "would delete" : "deleted"} ${counted(files.length, "counts file")}`);
  return conclude(log, files.length, verbose);
}
