/** Reads a command line as Perl's Getopt::Long does for lcov's tools, and as Python's argparse does for gcovr. */
import { TsgcovError } from "../../base/error.js";
import { currentFolder } from "../../io/paths.js";
import { readCommandLine, type CommandSyntax } from "./command-line.js";
import { findFlag, type Flag, takesValue } from "./flags.js";
import type { Entry } from "./settings.js";

export interface Arguments<Setting extends string> {
  entries: Entry<Setting>[];
  operands: string[];
}

/**
 * Both take `--name=value`, shortened names, and flags between the operands. They differ on a single dash. In Perl
 * it starts any name, and letter case does not matter. In Python it starts a run of letters, as in `-srSRC`.
 */
export function parseArguments<Setting extends string>(
  args: readonly string[],
  flags: readonly Flag<Setting>[],
  style: "perl" | "python",
): Arguments<Setting> {
  const parsed: Arguments<Setting> = { entries: [], operands: [] };
  const folder = currentFolder();
  const syntax: CommandSyntax<Flag<Setting>> = {
    valueLetters: flags.filter(takesValue).flatMap(({ names }) => names.filter(({ length }) => length === 1)),
    hasNoRuns: style === "perl",
    flagOf: (name, isLetter) =>
      isLetter ? findLetter(name, flags) : findFlag(style === "perl" ? name.toLowerCase() : name, flags),
    takesNext: ({ needsValue, optionalValue }, next) => needsValue || optionalValue?.test(next) === true,
  };
  for (const given of readCommandLine(args, syntax)) {
    if (typeof given === "string") {
      parsed.operands.push(given);
      continue;
    }
    const { flag, spelling: source, isLetter } = given;
    if (given.value !== undefined && !takesValue(flag)) throw new TsgcovError(`${source} takes no value`);
    if (given.value === undefined && flag.needsValue) throw new TsgcovError(`${source} needs a value`);
    // argparse also takes `-o=FILE`.
    const value = (isLetter ? given.value?.replace(/^=/, "") : given.value) ?? "";
    parsed.entries.push({ setting: flag.setting, isOn: !flag.turnsOff, value, source, folder });
  }
  return parsed;
}

function findLetter<Setting extends string>(letter: string, flags: readonly Flag<Setting>[]): Flag<Setting> {
  const flag = flags.find(({ names }) => names.includes(letter));
  if (!flag) throw new TsgcovError(`unknown option "-${letter}".`);
  return flag;
}
