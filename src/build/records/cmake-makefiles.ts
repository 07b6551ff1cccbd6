// The Makefiles that CMake generates. Each target has a folder, where build.make holds the commands and flags.make
// the variables in them. A target that has been removed keeps its folder, but leaves TargetDirectories.txt.
import { append } from "../../base/lists.js";
import { join } from "../../io/paths.js";
import { statOf } from "../../io/read.js";
import { hasCompiledSuffix } from "../../source/languages.js";
import { readRecord } from "../build-system.js";
import type { Move } from "../recorded.js";
import { type CompileCommand, recordedPath, type Rules, wordsOf } from "./command.js";

const WORD = String.raw`(?:"(?:[^"\\]|\\.)*"|[^\s"\\]|\\.)+`;
const OBJECT = new RegExp(` -o (${WORD})`, "g");
const SOURCE = new RegExp(` -c (${WORD})`, "g");
/** A recipe that uses the flags of a language. Those that only preprocess or assemble lack `-c`. */
const RECIPE = /^\t[^@\n]*\$\(\w+_FLAGS\).*/gm;
/** A rule for an object, with one of its prerequisites. */
const OBJECT_RULE = /^([^\s#].*\.o(?:bj)?): (.+)$/gm;

/** CMake writes this anew each time that it generates Makefiles. */
export const CMAKE_MAKEFILE = "CMakeFiles/Makefile.cmake";

/** The rules that CMake has generated in a build folder; undefined unless all of them are there. */
export function readCMakeMakefiles(build: string, move?: Move): Rules | undefined {
  const targets = readRecord(join(build, "CMakeFiles/TargetDirectories.txt"))?.match(/^.+$/gm);
  if (!targets) return undefined;
  const rules: Rules = { files: [join(build, CMAKE_MAKEFILE)], commands: [] };
  for (const target of targets.map((path) => recordedPath(path, build, move))) {
    const file = join(target, "build.make");
    // A target such as `install` has no folder.
    if (!statOf(target)) continue;
    const text = readRecord(file);
    if (text === undefined) return undefined;
    const commands = commandsOf(target, text, move);
    rules.files.push(file);
    for (const command of commands.concat(customCommands(text, commands, build, move)))
      rules.commands.push(command);
  }
  return rules;
}

/** The objects that custom commands make. Their rules give their sources, but no flags. */
function customCommands(text: string, known: CompileCommand[], build: string, move?: Move): CompileCommand[] {
  const objects = new Set(known.map(({ object }) => object));
  const pathOf = (written: string): string =>
    recordedPath(unescaped(written).replace(/\\(?=[ #])/g, ""), build, move);
  const prerequisites = new Map<string, string[]>();
  for (const [, object, prerequisite] of text.matchAll(OBJECT_RULE))
    append(prerequisites, object, prerequisite);
  return [...prerequisites].flatMap(([written, files]) => {
    const [object, source] = [written, files.find(hasCompiledSuffix) ?? files[0]].map(pathOf);
    return objects.has(object) ? [] : { object, source, folder: build, words: () => undefined, move };
  });
}

function commandsOf(target: string, text: string, move?: Move): CompileCommand[] {
  const folder = target.slice(0, target.lastIndexOf("/CMakeFiles/"));
  const recipes = text.match(RECIPE) ?? [];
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
