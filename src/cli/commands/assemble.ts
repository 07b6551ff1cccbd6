import { MAX_STREAM_BYTES } from "../../base/limits.js";
import { newLog } from "../../counts/log.js";
import { awaitWriters } from "../../gcda/journal/writers.js";
import { assemble } from "../../inspect/dump/assemble.js";
import { inputName, readBounded } from "../../io/bounded.js";
import { STANDARD_OUTPUT, writeWhole } from "../../io/write.js";
import { newCommand } from "../command.js";
import { conclude } from "../conclude.js";
import { printExactly } from "../print.js";

export function run(args: string[]): number {
  const command = newCommand(
    "assemble",
    'Turn the JSON of "tsgcov dump --json" into a notes or counts file.',
    ["tsgcov assemble main.json -o main.gcda", "tsgcov assemble --checksums edited.json -o main.gcno"],
  )
    .argument("<json>", "the JSON of one file; - is standard input")
    .requiredOption("-o, --output <file>", "the file to write; - is standard output")
    .option("--checksums", "compute GCC's checksums again, in place of those in the JSON")
    .parse(args, { from: "user" });
  const [path] = command.args;
  const { output, checksums } = command.opts<{ output: string; checksums?: boolean }>();
  const log = newLog();
  const bytes = assemble(readBounded(path, MAX_STREAM_BYTES), inputName(path), { checksums }, log);
  if (output === STANDARD_OUTPUT) printExactly(bytes);
  else {
    awaitWriters([output]);
    writeWhole(output, bytes);
  }
  return conclude(log, 1);
}
