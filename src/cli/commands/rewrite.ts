import { InvalidArgumentError, Option } from "commander";
import { newLog } from "../../counts/log.js";
import { defaultOutput } from "../../counts/outputs.js";
import { rewriteCounts, type Scaling } from "../../counts/rewrite.js";
import { newCommand } from "../command.js";
import { concludeWriting } from "../conclude.js";
import { parseDecimal, verboseOption } from "../shared-flags.js";

interface RewriteFlags {
  output?: string;
  scale?: Scaling;
  normalize?: Scaling;
  verbose?: boolean;
}

export function run(args: string[]): number {
  const command = newCommand("rewrite", "Scale or normalize counts.", [
    "tsgcov rewrite --scale 1/10 profile/ -o smaller/",
    "tsgcov rewrite --normalize 1000000 profile/",
  ])
    .argument("<input>", "a folder of .gcda files, or one file")
    .option(
      "-o, --output <path>",
      "a folder or file, which may be the input (default: rewrite_profile or rewritten.gcda)",
    )
    .option(
      "-s, --scale <factor>",
      "multiply by a decimal, such as 0.5, or a fraction, such as 2/3",
      parseScale,
    )
    .addOption(
      new Option("-n, --normalize <count>", "scale so that the largest arc count becomes this")
        .argParser(parseLargest)
        .conflicts("scale"),
    )
    .addOption(verboseOption())
    .parse(args, { from: "user" });
  const [path] = command.args;
  const flags = command.opts<RewriteFlags>();
  const output = flags.output ?? defaultOutput([path], "rewrite_profile", "rewritten.gcda");
  const scaling = flags.scale ?? flags.normalize ?? { numerator: 1n, denominator: 1n };
  const log = newLog();
  return concludeWriting(log, rewriteCounts(path, output, scaling, log), flags.verbose);
}

function parseScale(text: string): Scaling {
  const fraction = /^(\d+)\/(0*[1-9]\d*)$/.exec(text);
  if (fraction) return { numerator: BigInt(fraction[1]), denominator: BigInt(fraction[2]) };
  const factor = parseDecimal(text);
  if (factor === undefined)
    throw new InvalidArgumentError("It must be a decimal or a fraction, and not negative.");
  return { factor };
}

function parseLargest(text: string): Scaling {
  if (!/^0*[1-9]\d*$/.test(text) || BigInt(text) >= 2n ** 63n)
    throw new InvalidArgumentError("It must be a whole number, from 1 to 2^63 - 1.");
  return { largest: BigInt(text) };
}
