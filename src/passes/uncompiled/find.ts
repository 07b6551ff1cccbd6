// Finds the project's functions that no object holds: all of a source that has no notes, and in the others the
// inline functions, members and templates that nothing used. In doubt, a function is not listed.
import { relativeTo } from "../../build/filter.js";
import type { UncompiledFile } from "../../coverage/model.js";
import { codeFinder } from "../../coverage/uncompiled.js";
import { isWithin } from "../../io/paths.js";
import { isCFamilyHeader, isCxxUnit } from "../../source/languages.js";
import type { Definition } from "../../source/outline.js";
import { activeArmsOf, type ArmTest } from "./active-arms.js";
import { candidatesOf } from "./candidates.js";
import { Glances } from "./glances.js";
import { includedOnlyUnderIf } from "./includers.js";
import { mayBeInlined } from "./inlined.js";
import { type OutlinedSource, readOutlines } from "./outlines.js";
import { Platforms } from "./platforms.js";
import type { UncompiledSearch } from "./project-sources.js";

/** Gives absolute paths, in no order. */
export function findUncompiled(search: UncompiledSearch): UncompiledFile[] {
  const { root, files, store } = search;
  const withCode = [...new Set([...files.keys(), ...search.compiled])].filter((path) => isWithin(path, root));
  const platforms = new Platforms(withCode.map((path) => relativeTo(root, path)));
  const isCxx = search.compiled.some(isCxxUnit);
  const glances = new Glances();
  const sources = readOutlines(candidatesOf(search, withCode, platforms), search, isCxx, glances);
  const arms = activeArmsOf(sources, isCxx);

  const unused = new Map<string, { definitions: Definition[]; isActive: ArmTest }>();
  for (const source of sources) {
    const isActive = arms.activeAmong(source.tests, (arm) => source.file && search.isTaken(source.path, arm));
    const definitions = withoutCode(source, isActive, platforms);
    if (definitions.length > 0) unused.set(source.path, { definitions, isActive });
  }
  const whole = [...unused.keys()].filter((path) => !files.has(path));
  const includers = [...new Set([...sources.map(({ path }) => path), ...withCode])];
  for (const path of includedOnlyUnderIf(whole, includers, sources, arms, store, glances))
    unused.delete(path);

  const included = [...unused].filter(([path]) => files.has(path) || isCFamilyHeader(path));
  const inlined = mayBeInlined(
    new Map(included.map(([path, { definitions }]) => [path, definitions])),
    sources,
    withCode,
    store,
  );
  return Array.from(unused, ([path, { definitions, isActive }]) => ({
    path,
    whole: !files.has(path) && !definitions.some((each) => inlined.has(each)),
    functions: definitions.filter((each) => !inlined.has(each)).map((each) => listing(each, isActive)),
  })).filter(({ functions }) => functions.length > 0);
}

function withoutCode(
  { outline, file }: OutlinedSource,
  isActive: ArmTest,
  platforms: Platforms,
): Definition[] {
  if (!file && outline.includes.some(({ name, arm }) => isActive(arm) && platforms.explainsInclude(name)))
    return [];
  const hasCode = codeFinder(file);
  // `inline` and `template` often hide in macros, so a function need not look as if it were emitted on demand.
  return outline.definitions.filter(
    ({ arm, firstLine, endLine }) => isActive(arm) && !hasCode(firstLine, endLine),
  );
}

/** As gcov does, it counts the line of a function's name too. */
function listing(
  { name, line, endLine, statements }: Definition,
  isActive: ArmTest,
): UncompiledFile["functions"][number] {
  const lines = statements.filter(({ arm }) => isActive(arm)).map((statement) => statement.line);
  return { name, line, endLine, lines: [...new Set([line, ...lines])] };
}
