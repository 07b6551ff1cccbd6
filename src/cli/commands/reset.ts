import { counted, printable } from "../../base/words.js";
import { isFolder } from "../../counts/inputs.js";
import { newLog } from "../../counts/log.js";
import { deleteFiles, findCountsFiles } from "../../counts/reset.js";
import { deleteRecordsFolder, findRecordsFolders } from "../../suite/records/folder.js";
import { newCommand } from "../command.js";
import { conclude } from "../conclude.js";
import { note, print } from "../print.js";
import { verboseOption } from "../shared-flags.js";

export function run(args: string[]): number {
  const command = newCommand(
    "reset",
    "Delete .gcda and .profraw files and test records, so that the next run counts from zero.",
    ["tsgcov reset build/"],
  )
    .argument("<path...>", "folders to search, or .gcda and .profraw files")
    .option("-n, --dry-run", "list the files, and delete nothing")
    .addOption(verboseOption())
    .parse(args, { from: "user" });
  const { dryRun, verbose } = command.opts<{ dryRun?: boolean; verbose?: boolean }>();
  const log = newLog();
  const found = findCountsFiles(command.args, log);
  const records = findRecordsFolders(command.args.filter(isFolder));
  const files = dryRun ? found : deleteFiles(found, log);
  if (!dryRun) records.forEach(deleteRecordsFolder);
  if (dryRun || verbose) print([...files, ...records].map((path) => `${printable(path)}\n`));
  const also = records.length > 0 ? ` and the test records of ${counted(records.length, "build")}` : "";
  note(`${dryRun ? "would delete" : "deleted"} ${counted(files.length, "counts file")}${also}`);
  return conclude(log, files.length + records.length, verbose);
}
