import { type Command, InvalidArgumentError, Option } from "commander";
import type { Move } from "../build/recorded.js";
import { repeated } from "./command.js";

/** Adds the flags that say where a build's sources are, and which to keep. */
export function withSourceFlags(command: Command): Command {
  return command
    .option(
      "-r, --root <dir>",
      "keep sources under it, with paths relative to it (default: the build's project)",
    )
    .option("--include <glob>", "keep only these sources; repeatable", repeated)
    .option("--exclude <glob>", "leave out these sources; repeatable", repeated)
    .addOption(pathMapOption());
}

export function pathMapOption(): Option {
  const description = "sources recorded under OLD are now under NEW; repeatable";
  return new Option("--path-map <old=new>", description).argParser((value, earlier: Move[] = []) => {
    const [, from, to] = /^([^=]+)=(.+)$/s.exec(value) ?? [];
    if (from === undefined) throw new InvalidArgumentError("It must be OLD=NEW.");
    return [...earlier, { from, to }];
  });
}
