// The flags that several commands share.
import { type Command, InvalidArgumentError, Option } from "commander";
import type { Move } from "../build/recorded.js";
import { repeated } from "./command.js";

const MAX_WEIGHT = 2 ** 31 - 1;

export function weightOption(description: string): Option {
  return new Option("-w, --weight <w1,w2>", description).argParser((value, earlier?: number[]) => {
    const weights = value.split(",");
    if (!weights.every((weight) => /^\s*\d+\s*$/.test(weight) && Number(weight) <= MAX_WEIGHT))
      throw new InvalidArgumentError(`Weights are whole numbers from 0 to ${MAX_WEIGHT}, between commas.`);
    return [...(earlier ?? []), ...weights.map(Number)];
  });
}

export function ignoreStampOption(): Option {
  return new Option("--ignore-stamp", "add counts of separate compilations if all their functions agree");
}

export function verboseOption(): Option {
  return new Option("-v, --verbose", "name every file, and every problem");
}

/** A decimal that is not negative, such as 0.5 or 1e-3. Undefined for any other text. */
export function parseDecimal(text: string): number | undefined {
  return /^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) && Number.isFinite(Math.fround(Number(text)))
    ? Number(text)
    : undefined;
}

/** Adds the flags that say where a build's sources are, and which to keep. */
export function withSourceFlags(command: Command): Command {
  return command
    .option(
      "-r, --root <dir>",
      "keep sources under it, with paths relative to it (default: the build's project)",
    )
    .option("--include <glob>", "keep only these sources; repeatable", repeated)
    .option("--exclude <glob>", "leave out these sources; repeatable", repeated)
    .option("--foreign <glob>", "these files are a dependency, and so are their macros; repeatable", repeated)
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
