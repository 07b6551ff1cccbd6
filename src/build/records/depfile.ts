// The rule for Make that `-MD` and `-MMD` have the compiler write: an object, and the files that it was made from.
import { withSlashes } from "../../io/foreign-paths.js";
import { basename, dirname, isAbsolute, normalize } from "../../io/paths.js";
import { isFile } from "../../io/read.js";
import { readRecord } from "../build-system.js";
import type { Move } from "../recorded.js";
import { recordedPath } from "./command.js";

/**
 * The files that an object was made from, if a depfile beside it says so. Its notes may stand for it.
 * Relative paths start from `folder`; where that is not known, the name that the rule gives the object may show it.
 */
export function readDepfile(
  object: string,
  folder?: string,
  move?: Move,
): { record: string; files: string[] } | undefined {
  // libtool compiles into .libs, and has the rule name x.lo in the folder above.
  const target = withoutSuffix(object).replace(/\/\.libs(?=\/[^/]+$)/, "");
  for (const path of new Set([`${object.replace(/\.gcno$/, ".o")}.d`, ...placesOf(target)])) {
    const rule = isFile(path) ? firstRule(readRecord(path) ?? "") : undefined;
    const named = rule?.targets.map(withoutSuffix).find((each) => basename(each) === basename(target));
    if (!rule || named === undefined) continue;
    const base = folder ?? folderThatNames(target, normalize(named));
    if (base === undefined && !rule.prerequisites.every(isAbsolute)) return undefined;
    return { record: path, files: rule.prerequisites.map((each) => recordedPath(each, base ?? "/", move)) };
  }
  return undefined;
}

/** The path of an object or of its notes, without the suffix in which the two differ. */
export function withoutSuffix(path: string): string {
  return path.replace(/\.[^./]*$/, "");
}

/** Where the compiler by itself, automake, Kbuild and the Makefiles of many projects put it. */
function placesOf(stem: string): string[] {
  const [folder, name] = [dirname(stem), basename(stem)];
  const hidden = [".deps/%.Po", ".deps/%.Plo", ".deps/%.d", ".dep/%.o.d", ".depend/%.o.d", ".%.o.d", ".%.d"];
  return ["%.d", ...hidden].map((place) => `${folder}/${place.replace("%", () => name)}`);
}

/** With `-MP`, an empty rule for each header follows the first. */
function firstRule(text: string): { targets: string[]; prerequisites: string[] } | undefined {
  const [, targets, prerequisites] = /^([^#\n].*?):[ \t](.*)$/m.exec(text.replaceAll("\\\n", " ")) ?? [];
  return prerequisites?.trim()
    ? { targets: pathsIn(targets), prerequisites: pathsIn(prerequisites) }
    : undefined;
}

function pathsIn(list: string): string[] {
  const words = list.match(/(?:\\[ \t]|\S)+/g) ?? [];
  return words.map((word) => withSlashes(word.replace(/\\([ \t#:])|\$(\$)/g, "$1$2")));
}

/** The folder from which `name` leads to `path`. */
function folderThatNames(path: string, name: string): string | undefined {
  return path.endsWith(`/${name}`) ? path.slice(0, -name.length - 1) : undefined;
}
