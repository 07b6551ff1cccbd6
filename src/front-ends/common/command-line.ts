/**
 * The one reader of other tools' command lines. Node's `parseArgs` splits each word into its flags. Which flag a
 * name stands for, and whether it takes the next word, is for the tool's own table to say: getopt_long, Perl's
 * Getopt::Long and Python's argparse all take shortened names and optional values, which `parseArgs` lacks.
 */
import { parseArgs } from "node:util";

export interface CommandSyntax<Flag> {
  /** The letters whose value may follow in the same word, as in `-oFILE`. */
  valueLetters: readonly string[];
  /** Set where a single dash starts a whole name, as in Perl, and not a run of letters. */
  hasNoRuns?: boolean;
  /** Throws for an unknown flag. */
  flagOf: (name: string, isLetter: boolean) => Flag;
  /** Whether a flag with no value in its own word takes `next` as one. */
  takesNext: (flag: Flag, next: string, isLetter: boolean) => boolean;
}

export interface GivenFlag<Flag> {
  flag: Flag;
  /** As it was typed, without its value. */
  spelling: string;
  isLetter: boolean;
  value: string | undefined;
}

/** Each flag, and each operand as a string. Nothing past the last one that is asked for is looked at. */
export function* readCommandLine<Flag>(
  args: readonly string[],
  { valueLetters, hasNoRuns, flagOf, takesNext }: CommandSyntax<Flag>,
): Generator<GivenFlag<Flag> | string> {
  const options = Object.fromEntries(
    valueLetters.map((short) => [short, { type: "string", short } as const]),
  );
  for (let at = 0; at < args.length;) {
    const word = args[at++];
    if (word === "--") return yield* args.slice(at);
    if (!/^-./s.test(word)) {
      yield word;
      continue;
    }
    const addedDash = hasNoRuns && !word.startsWith("--") ? "-" : "";
    const { tokens } = parseArgs({ args: [addedDash + word], options, strict: false, tokens: true });
    for (const token of tokens) {
      // A dash within a run of letters comes back as the end of the flags.
      const { name, rawName, value } = token.kind === "option" ? token : { name: "-", rawName: "--" };
      const isLetter = !word.startsWith("--") && !hasNoRuns;
      const flag = flagOf(name, isLetter);
      const isTaken = value === undefined && at < args.length && takesNext(flag, args[at], isLetter);
      yield {
        flag,
        spelling: rawName.slice(addedDash.length),
        isLetter,
        value: isTaken ? args[at++] : value,
      };
    }
  }
}

/** The flag of this name, or else all whose names start so. */
export function flagsNamed<Flag>(
  name: string,
  flags: readonly Flag[],
  namesOf: (flag: Flag) => readonly string[],
): Flag[] {
  const exact = flags.find((flag) => namesOf(flag).includes(name));
  return exact ? [exact] : flags.filter((flag) => namesOf(flag).some((full) => full.startsWith(name)));
}
