// The flags that the commands for counts files share.
import { InvalidArgumentError, Option } from "commander";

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
