// What the build system tells of how the sources are compiled.
import { ObjectLoader } from "../../build/load.js";
import { basename, join } from "../../io/paths.js";
import { statOf } from "../../io/read.js";
import { readTextIfThere } from "../../io/text.js";
import { type FileState, hashOf, type Snapshot } from "../records/store.js";
import { isCompiled, mayComeFrom, withoutExtension } from "./file-names.js";
import type { ProjectFiles } from "./files.js";

/** Notes without a function hold little more than the name of a folder. */
const LARGEST_EMPTY_NOTES = 1024;

/** A hash of the options that the build was configured with. */
export function settingsOf(build: string): string {
  const cache = readTextIfThere(join(build, "CMakeCache.txt")) ?? "";
  // CMake gives an entry its type, and adds internal ones, as it goes.
  const options = [...cache.matchAll(/^([^#/\n][^:\n]*):(?!INTERNAL|STATIC)\w+=(.*)$/gm)];
  const others = ["meson-info/intro-buildoptions.json", "config.status"].map((name) =>
    readTextIfThere(join(build, name)),
  );
  return hashOf([...options.map(([, name, value]) => `${name}=${value}`).sort(), ...others].join("\n"));
}

/** What the build's rules and objects show of how each source is compiled. */
export function compilingOf(
  project: ProjectFiles,
  files: ReadonlyMap<string, FileState>,
): Pick<Snapshot, "forcedIncludes" | "uncounted" | "unoptimized"> {
  const textOf = (paths: readonly string[], name: RegExp): string =>
    paths.flatMap((path) => (name.test(path) ? (readTextIfThere(path) ?? []) : [])).join("\n");
  // Generated rules hold every flag. A handwritten Makefile may get more from its command line.
  const rules = textOf(project.inBuild, /\/(build\.ninja|impl-\w+\.ninja|flags\.make)$/);
  const flags = rules || textOf([...project.watched, ...project.others], /\/(GNUm|M|m)akefile$|\.mk$/);
  const forced = [...flags.matchAll(/[\s'"=]--?(?:include|imacros)[ ='"]*(?:-Xclang )?([^\s'"]+)/g)];
  return {
    forcedIncludes: [...new Set(forced.map(([, path]) => basename(path)))].sort(),
    uncounted: uncountedSources(project, files, rules !== ""),
    unoptimized: rules !== "" && !/[\s'"]-O([1-9sgz]|fast)?[\s'"]/.test(rules),
  };
}

/**
 * The sources whose object has no notes, or notes without a function. Where the build system is not known to keep
 * its objects, also each source that has no notes and that nothing includes.
 */
function uncountedSources(
  { inBuild, notes }: ProjectFiles,
  files: ReadonlyMap<string, FileState>,
  keepsObjects: boolean,
): string[] {
  const loader = new ObjectLoader([]);
  const isEmpty = (path: string): boolean =>
    (statOf(path)?.size ?? 0) <= LARGEST_EMPTY_NOTES && !loader.notes(path)?.functions.length;
  const withNotes = new Set(notes.map(withoutExtension));
  const bare = inBuild.filter((path) => /\.o(bj)?$/.test(path) && !withNotes.has(withoutExtension(path)));
  const silent = [...bare, ...notes.filter(isEmpty)].map((path) => basename(path));
  const notesNames = notes.map((path) => basename(path));
  const included = new Set(
    [...files.values()].flatMap(({ includes = [] }) => includes.map((name) => basename(name))),
  );
  return [...files.keys()].filter(isCompiled).filter((path) => {
    const name = basename(path);
    const isSourceOf = (object: string): boolean => mayComeFrom(object, name);
    return silent.some(isSourceOf) || (!keepsObjects && !included.has(name) && !notesNames.some(isSourceOf));
  });
}
