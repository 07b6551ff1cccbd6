import { FormatError } from "../../base/error.js";
import { MAX_STREAM_BYTES } from "../../base/limits.js";
import { newLog } from "../../counts/log.js";
import { mergeStream } from "../../counts/merge-stream.js";
import { inputName, readBounded, STANDARD_INPUT } from "../../io/bounded.js";
import { usersPrefix } from "../../suite/counting/prefix.js";
import { newCommand } from "../command.js";
import { concludeWriting } from "../conclude.js";
import { ignoreStampOption, verboseOption, weightOption } from "../shared-flags.js";

interface MergeStreamFlags {
  weight?: number[];
  ignoreStamp?: boolean;
  verbose?: boolean;
}

export function run(args: string[]): number {
  const description = "Add the counts in a device's log to the files that it names.";
  const command = newCommand("merge-stream", description, [
    "tsgcov merge-stream serial.log",
    "GCOV_PREFIX=device-1 tsgcov merge-stream < capture.bin",
  ])
    .argument(
      "[file]",
      "what Zephyr, NuttX, embedded-gcov or GCC's __gcov_info_to_gcda sent (default: standard input)",
    )
    .addOption(weightOption("how many times the runs count: those in the files, and those in the log"))
    .addOption(ignoreStampOption())
    .addOption(verboseOption())
    .parse(args, { from: "user" });
  const [path = STANDARD_INPUT] = command.args;
  const { weight: weights, ignoreStamp, verbose } = command.opts<MergeStreamFlags>();
  if (weights && weights.length !== 2) command.error("error: --weight needs two numbers");
  const bytes = readBounded(path, MAX_STREAM_BYTES);
  if (bytes.length === 0) throw new FormatError(inputName(path), "the stream is empty");
  const log = newLog();
  const written = mergeStream(bytes, inputName(path), { weights, ignoreStamp, ...usersPrefix() }, log);
  return concludeWriting(log, written, verbose);
}
