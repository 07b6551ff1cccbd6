// One command of the compiler, as a build wrote it down, and what its flags mean. Nothing here is ever run.
import { split } from "shlex";
import { withSlashes } from "../../io/foreign-paths.js";
import { basename, IS_WINDOWS, resolve } from "../../io/paths.js";
import { readRecord } from "../build-system.js";
import { type Move, moved } from "../recorded.js";

/** How a build compiles one object. Paths are absolute, and say where things are now if the build has moved. */
export interface CompileCommand {
  /** Undefined where the record names none, as for `gcc a.c b.c -o program`. */
  object?: string;
  source: string;
  /** Where the compiler runs. */
  folder: string;
  /** The words of the command; undefined where they cannot be read. They are worked out only on demand. */
  words: () => string[] | undefined;
  /** How the build has moved since it was configured. */
  move?: Move;
}

/** The rules that a generator wrote for a build. */
export interface Rules {
  /** The files that hold the rules. */
  files: string[];
  commands: CompileCommand[];
}

/** What decides the text that the compiler sees, and how it is compiled. Plain data, with absolute paths. */
export interface CompileFlags {
  /** As the command names it, without a launcher such as ccache. */
  compiler: string;
  /** `-D` and `-U`, in their order. `name` may end in parameters. `-DX` has the value "1", and `-UX` has none. */
  macros: { name: string; value?: string }[];
  /** `-iquote`. */
  quoteFolders: string[];
  /** `-I`. */
  includeFolders: string[];
  /** `-isystem`, and then `-idirafter`. */
  systemFolders: string[];
  /** `-include` and `-imacros`, as written: such a name is looked for in `folder` first, then like any in quotes. */
  forcedIncludes: string[];
  /** Where the compiler runs. */
  folder: string;
  /** What follows the last `-O`, such as "2" or "s"; "0" without one. */
  optimization: string;
  /** What follows the last `-std=`. */
  standard?: string;
  /** All words after the compiler, with response files read in. */
  words: string[];
}

/** The words of a command line; undefined where a quote is left open. */
export function wordsOf(line: string): string[] | undefined {
  // Most have no quotes, and a large build has megabytes of them.
  if (!/["'\\]/.test(line)) return line.match(/\S+/g) ?? [];
  try {
    // On Windows a backslash is a part of a path, unless it stands before a quote.
    if (IS_WINDOWS) return split(line.replace(/\\(?!")/g, "\\\\"));
    // shlex would keep these two escapes inside double quotes, where a shell does not.
    return split(line.replace(/(\\\\)|\\([$`])/g, "$1$2"));
  } catch {
    return undefined;
  }
}

/** A path of a record, which starts from `folder` unless it is absolute. */
export function recordedPath(path: string, folder: string, move?: Move): string {
  const slashed = withSlashes(path);
  return resolve(folder, (move && moved(slashed, move)) ?? slashed);
}

const FLAG_WITH_VALUE = /^(?:-([DUI])|--?(iquote|isystem|idirafter|imacros|include)(?!-)=?)(.*)$/s;

/** Undefined where the command, or a response file that it names, cannot be read. */
export function flagsOf(command: CompileCommand): CompileFlags | undefined {
  const all = command.words();
  if (!all) return undefined;
  const pathOf = (path: string): string => recordedPath(path, command.folder, command.move);
  const start = compilerPosition(all);
  const words = withResponseFiles(all.slice(start + 1), pathOf);
  if (!words) return undefined;
  const flags: CompileFlags = {
    compiler: all[start] ?? "",
    macros: [],
    quoteFolders: [],
    includeFolders: [],
    systemFolders: [],
    forcedIncludes: [],
    folder: command.folder,
    optimization: "0",
    words,
  };
  const lastFolders: string[] = [];
  const plain = words.flatMap(forPreprocessor);
  for (let i = 0; i < plain.length; i++) {
    const word = plain[i];
    if (/^-O(\d*|[sgz]|fast)$/.test(word)) flags.optimization = word.slice(2) || "1";
    else if (/^--?std=/.test(word)) flags.standard = word.slice(word.indexOf("=") + 1);
    const [, letter, name = letter, joined] = FLAG_WITH_VALUE.exec(word) ?? [];
    if (!name) continue;
    const value = joined || (plain[++i] ?? "");
    if (name === "D") {
      const [, macro, body = "1"] = /^([^=]*)(?:=(.*))?$/s.exec(value)!;
      flags.macros.push({ name: macro, value: body });
    } else if (name === "U") flags.macros.push({ name: value });
    else if (name === "I") flags.includeFolders.push(pathOf(value));
    else if (name === "iquote") flags.quoteFolders.push(pathOf(value));
    else if (name === "isystem") flags.systemFolders.push(pathOf(value));
    else if (name === "idirafter") lastFolders.push(pathOf(value));
    else flags.forcedIncludes.push((command.move && moved(value, command.move)) ?? withSlashes(value));
  }
  flags.systemFolders.push(...lastFolders);
  return flags;
}

const LAUNCHER = /^(env|s?ccache|distcc|icecc|buildcache)(\.exe)?$/;

/** Words before the compiler may be `cd X &&`, settings of the environment, and launchers, which end at `--`. */
function compilerPosition(words: readonly string[]): number {
  const endOfLauncher = words.indexOf("--");
  // clang also takes `--` before the name of the source.
  let position = endOfLauncher < words.length - 2 ? endOfLauncher + 1 : 0;
  if (words[position] === "cd") position = words.indexOf("&&", position) + 1;
  const isLauncher = (word = ""): boolean =>
    /^\w+=/.test(word) || LAUNCHER.test(basename(withSlashes(word, true)));
  while (isLauncher(words[position])) position++;
  return position;
}

/** Flags that are handed on to the preprocessor mean what they would mean by themselves. */
function forPreprocessor(word: string): string[] {
  if (word === "-Xclang" || word === "-Xpreprocessor") return [];
  return word.startsWith("-Wp,") ? word.split(",").slice(1) : [word];
}

/** A response file may name others, and so itself. */
const MAX_RESPONSE_FILES = 64;

function withResponseFiles(words: string[], pathOf: (path: string) => string): string[] | undefined {
  for (let read = 0; read <= MAX_RESPONSE_FILES; read++) {
    const at = words.findIndex((word) => word.startsWith("@"));
    if (at < 0) return words;
    const text = readRecord(pathOf(words[at].slice(1)));
    const inside = text === undefined ? undefined : wordsOf(text);
    if (!inside) return undefined;
    words = words.slice(0, at).concat(inside, words.slice(at + 1));
  }
  return undefined;
}
