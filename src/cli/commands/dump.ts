import { Option } from "commander";
import { MAX_FILE_BYTES } from "../../base/limits.js";
import { attempt, newLog } from "../../counts/log.js";
import { awaitWriters } from "../../gcda/journal/writers.js";
import { readWhenWritten } from "../../gcda/load.js";
import { dumpJson } from "../../inspect/dump/json.js";
import { dumpLlvm } from "../../inspect/dump/llvm.js";
import { dumpText } from "../../inspect/dump/text.js";
import { inputName, readBounded } from "../../io/bounded.js";
import { packageVersion } from "../../io/installed.js";
import { newCommand } from "../command.js";
import { conclude } from "../conclude.js";
import { print } from "../print.js";

interface DumpFlags {
  long?: boolean;
  positions?: boolean;
  raw?: boolean;
  stable?: boolean;
  json?: boolean;
}

export function run(args: string[]): number {
  const description = "Print the records of notes and counts files, as the gcov-dump of their version does.";
  const command = newCommand("dump", description, [
    "tsgcov dump -l main.gcno main.gcda",
    "tsgcov dump -l default.profraw build/tests",
    "tsgcov dump --json main.gcda > main.json",
  ])
    .argument(
      "<file...>",
      ".gcno and .gcda files, LLVM's profiles, or programs with its coverage map; - is standard input",
    )
    .option("-l, --long", "print what the records hold")
    .option("-p, --positions", "print where they are")
    .option("-r, --raw", "print a record's counters on one line")
    .option("-s, --stable", "sort lists of values, so that two dumps can be compared")
    .addOption(
      new Option(
        "--json",
        'print everything as JSON, for "tsgcov assemble"; several files make an array',
      ).conflicts(["positions", "raw", "stable"]),
    )
    .version(`tsgcov dump ${packageVersion()}`, "-v, --version", "print the version")
    .parse(args, { from: "user" });
  const flags = command.opts<DumpFlags>();
  const inArray = flags.json && command.args.length > 1;
  const log = newLog();
  let done = 0;
  awaitWriters(command.args);
  if (inArray) print("[\n");
  for (const path of command.args) {
    attempt(log, () => {
      const bytes = readWhenWritten(path, () => readBounded(path, MAX_FILE_BYTES));
      const file = inputName(path);
      const text =
        dumpLlvm(bytes, file, flags) ??
        (flags.json ? dumpJson(bytes, file, log) : dumpText(bytes, file, flags, log));
      if (inArray && done > 0) print(",\n");
      print(text);
      done++;
    });
  }
  if (inArray) print("]\n");
  return conclude(log, done, true);
}
