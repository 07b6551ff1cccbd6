/**
 * Reads a command line as GNU getopt_long does. Scripts written for gcov rely on what commander and
 * util.parseArgs lack: abbreviated long flags, values that are optional only after `=`, and `@FILE`.
 */
import { decodeName } from "../../base/byte-names.js";
import { decodeCharacters } from "../../io/text.js";
import { readIfPossible } from "./disk.js";
import { type Flag, GcovUsageError } from "./flags.js";
import { defaultOptions, type GcovOptions } from "./options.js";

export function parseArguments(args: readonly string[], flags: Flag[]): GcovOptions {
  const options = defaultOptions();
  const words = expandResponseFiles(args).reverse();

  function nextValue(flagName: string): string {
    const value = words.pop();
    if (value === undefined) throw new GcovUsageError(`option '${flagName}' requires an argument`);
    return value;
  }

  function readLong(word: string): void {
    const [name, attached] = word.slice(2).split(/=(.*)/s) as [string, string?];
    const flag = findLong(name, flags);
    if (!flag.value && attached !== undefined) {
      throw new GcovUsageError(`option '--${flag.long[0]}' doesn't allow an argument`);
    }
    flag.apply(options, flag.value ? (attached ?? flag.defaultValue ?? nextValue(word)) : "");
  }

  function readCluster(word: string): void {
    for (let index = 1; index < word.length && !isAnswered(options); index++) {
      const letter = word[index];
      const flag = flags.find(({ short }) => short?.includes(letter));
      if (!flag) throw new GcovUsageError(`invalid option -- '${letter}'`);
      if (flag.value) return flag.apply(options, word.slice(index + 1) || nextValue(`-${letter}`));
      flag.apply(options, "");
    }
  }

  for (let word = words.pop(); word !== undefined && !isAnswered(options); word = words.pop()) {
    if (word === "--") options.inputs = options.inputs.concat(words.splice(0).reverse());
    else if (word.startsWith("--")) readLong(word);
    else if (word.startsWith("-") && word !== "-") readCluster(word);
    else options.inputs.push(word);
  }
  if (options.inputs.length === 0 && !isAnswered(options)) throw new GcovUsageError("no input file");
  return options;
}

/** gcov acts on `--help` and `--version` at once, whatever follows them. */
function isAnswered(options: GcovOptions): boolean {
  return options.help || options.version;
}

function findLong(name: string, flags: Flag[]): Flag {
  const exact = flags.find(({ long }) => long.includes(name));
  const matches = exact ? [exact] : flags.filter(({ long }) => long.some((full) => full.startsWith(name)));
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
    return expandResponseFiles(splitWords(decodeCharacters(bytes, decodeName)), [...open, word]);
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
