/** Reads gcov's command line, with the messages of GNU getopt_long, and `@FILE` as GCC's tools have it. */
import { decodeWithPaths } from "../../io/text.js";
import { flagsNamed, readCommandLine, type CommandSyntax } from "../common/command-line.js";
import { readIfPossible } from "./disk.js";
import { type GcovFlag, GcovUsageError } from "./flags.js";
import { defaultOptions, type GcovOptions } from "./options.js";

export function parseArguments(args: readonly string[], flags: GcovFlag[]): GcovOptions {
  const options = defaultOptions();
  const syntax: CommandSyntax<GcovFlag> = {
    valueLetters: flags.flatMap(({ value, short = "" }) => (value ? [...short] : [])),
    flagOf: (name, isLetter) => (isLetter ? findLetter(name, flags) : findLong(name, flags)),
    takesNext: ({ value, defaultValue }, _, isLetter) =>
      Boolean(value) && (isLetter || defaultValue === undefined),
  };
  for (const given of readCommandLine(expandResponseFiles(args), syntax)) {
    if (typeof given === "string") {
      options.inputs.push(given);
      continue;
    }
    const { flag, spelling, isLetter, value = isLetter ? undefined : flag.defaultValue } = given;
    if (!flag.value && value !== undefined)
      throw new GcovUsageError(`option '--${flag.long[0]}' doesn't allow an argument`);
    if (flag.value && value === undefined)
      throw new GcovUsageError(`option '${spelling}' requires an argument`);
    flag.apply(options, value ?? "");
    // gcov acts on these at once, whatever follows them.
    if (options.help || options.version) return options;
  }
  if (options.inputs.length === 0) throw new GcovUsageError("no input file");
  return options;
}

function findLetter(letter: string, flags: GcovFlag[]): GcovFlag {
  const flag = flags.find(({ short }) => short?.includes(letter));
  if (!flag) throw new GcovUsageError(`invalid option -- '${letter}'`);
  return flag;
}

function findLong(name: string, flags: GcovFlag[]): GcovFlag {
  const matches = flagsNamed(name, flags, ({ long }) => long);
  if (matches.length === 1) return matches[0];
  if (matches.length === 0) throw new GcovUsageError(`unrecognized option '--${name}'`);
  const possibilities = matches.map(({ long }) => `'--${long[0]}'`).join(" ");
  throw new GcovUsageError(`option '--${name}' is ambiguous; possibilities: ${possibilities}`);
}

/** Replaces each `@FILE` by the words in FILE. One that cannot be read stays as it is. */
function expandResponseFiles(args: readonly string[], open: readonly string[] = []): string[] {
  return args.flatMap((word) => {
    if (!word.startsWith("@")) return word;
    if (open.includes(word)) throw new GcovUsageError(`${word} includes itself`);
    const bytes = readIfPossible(word.slice(1));
    if (!bytes) return word;
    return expandResponseFiles(splitWords(decodeWithPaths(bytes)), [...open, word]);
  });
}

/** Splits at the white space of ASCII, except inside quotes or after a backslash. */
function splitWords(text: string): string[] {
  const unescape = (quoted: string): string => quoted.replace(/\\(.)/gs, "$1");
  const piece = /\\(.)|'((?:\\.|[^\\'])*)'?|"((?:\\.|[^\\"])*)"?/gs;
  const words = text.match(new RegExp(`(?:${piece.source}|[^ \\t-\\r])+`, "gs")) ?? [];
  return words.map((word) =>
    word.replace(piece, (_, escaped?: string, single?: string, double?: string) => {
      return escaped ?? unescape(single ?? double ?? "");
    }),
  );
}
