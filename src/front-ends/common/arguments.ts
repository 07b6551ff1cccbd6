/** Reads a command line as Perl's Getopt::Long does for lcov's tools, and as Python's argparse does for gcovr. */
import { TsgcovError } from "../../base/error.js";
import { currentFolder } from "../../io/paths.js";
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
  const words = args.toReversed();
  const folder = currentFolder();

  function add(flag: Flag<Setting>, source: string, attached: string | undefined): void {
    if (attached !== undefined && !takesValue(flag)) throw new TsgcovError(`${source} takes no value`);
    const takesNext = words.length > 0 && (flag.needsValue || flag.optionalValue?.test(words.at(-1)!));
    const value = attached ?? (takesNext ? words.pop() : undefined);
    if (value === undefined && flag.needsValue) throw new TsgcovError(`${source} needs a value`);
    parsed.entries.push({ setting: flag.setting, isOn: !flag.turnsOff, value: value ?? "", source, folder });
  }

  function readName(word: string): void {
    const [, source, name, attached] = /^(--?([^=]*))(?:=(.*))?$/s.exec(word)!;
    add(findFlag(style === "perl" ? name.toLowerCase() : name, flags), source, attached);
  }

  function readLetters(word: string): void {
    for (let at = 1; at < word.length; at++) {
      const flag = flags.find(({ names }) => names.includes(word[at]));
      if (!flag) throw new TsgcovError(`unknown option "-${word[at]}".`);
      const rest =
        takesValue(flag) && at + 1 < word.length ? word.slice(at + 1).replace(/^=/, "") : undefined;
      add(flag, `-${word[at]}`, rest);
      if (takesValue(flag)) return;
    }
  }

  for (let word = words.pop(); word !== undefined; word = words.pop()) {
    if (word === "--") parsed.operands = parsed.operands.concat(words.splice(0).reverse());
    else if (word === "-" || !word.startsWith("-")) parsed.operands.push(word);
    else if (style === "perl" || word.startsWith("--")) readName(word);
    else readLetters(word);
  }
  return parsed;
}
