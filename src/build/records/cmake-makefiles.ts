// The Makefiles that CMake generates. Each target has a folder, where build.make holds the commands and flags.make
// the variables in them. A target that has been removed keeps its folder, but leaves TargetDirectories.txt.
import { join } from "../../io/paths.js";
import { isFile } from "../../io/read.js";
import { readRecord } from "../build-system.js";
import type { Move } from "../recorded.js";
import { type CompileCommand, recordedPath, wordsOf } from "./command.js";

const WORD = String.raw`(?:"(?:[^"\\]|\\.)*"|[^\s"\\]|\\.)+`;
const OBJECT = new RegExp(` -o (${WORD})`, "g");
const SOURCE = new RegExp(` -c (${WORD})`, "g");
/** A recipe that uses the flags of a language. Those that only preprocess or assemble lack `-c`. */
const RECIPE = /^\t[^@\n]*\$\(\w+_FLAGS\).*/gm;

/** The commands of the build in a folder; undefined unless CMake has generated Makefiles there. */
export function readCMakeMakefiles(build: string, move?: Move): CompileCommand[] | undefined {
  if (!isFile(join(build, "CMakeFiles/Makefile.cmake"))) return undefined;
  const targets = readRecord(join(build, "CMakeFiles/TargetDirectories.txt"));
  return targets?.match(/^.+$/gm)?.flatMap((target) => commandsOf(recordedPath(target, build, move), move));
}

function commandsOf(target: string, move?: Move): CompileCommand[] {
  // Every folder has targets such as these, which compile nothing and have no rules.
  if (/\/(edit_cache|rebuild_cache|list_install_components|install\/(local|strip))\.dir$/.test(target))
    return [];
  const folder = target.slice(0, target.lastIndexOf("/CMakeFiles/"));
  const recipes = readRecord(join(target, "build.make"))?.match(RECIPE) ?? [];
  let variables: Map<string, string> | undefined;
  return recipes.flatMap((recipe) => {
    const [object, source] = [OBJECT, SOURCE].map((flag) => {
      const word = [...recipe.matchAll(flag)].at(-1)?.[1];
      return word && wordsOf(unescaped(word))?.[0];
    });
    if (!object || !source) return [];
    const words = (): string[] | undefined => {
      const values = (variables ??= variablesOf(target));
      const line = recipe.replace(
        /\$\$|\$\((\w+)\)/g,
        (whole, name?: string) => values.get(name ?? "") ?? whole,
      );
      return values.size > 0 ? wordsOf(unescaped(line)) : undefined;
    };
    const pathOf = (path: string): string => recordedPath(path, folder, move);
    return { object: pathOf(object), source: pathOf(source), folder, words, move };
  });
}

function variablesOf(target: string): Map<string, string> {
  const text = readRecord(join(target, "flags.make")) ?? "";
  const definitions = [...text.matchAll(/^(\w+) = ?(.*)$/gm)];
  return new Map(definitions.map(([, name, value]) => [name, value.replaceAll("\\#", "#")]));
}

/** Takes away Make's escape. The shell's are left to `wordsOf`. */
function unescaped(text: string): string {
  return text.replaceAll("$$", "$");
}
