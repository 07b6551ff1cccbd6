// Finds the types that have more than one size, and tells a fault from a name that two sources chose by chance.
import { TsgcovError } from "../../base/error.js";
import { compareText } from "../../base/lists.js";
import { counted, someOf } from "../../base/words.js";
import { nameFrom } from "../../build/filter.js";
import { chooseReportsRoot } from "../../build/root.js";
import { basename, currentFolder, resolve } from "../../io/paths.js";
import { realPath } from "../../io/resolved.js";
import { isCFamilyHeader } from "../../source/languages.js";
import { BuildTypes, type TypeDefinition } from "./read.js";

/** As in the JSON of `check`. Paths under the root are relative to it. */
export interface ListedType {
  name: string;
  definitions: { size: number; file: string; line: number; objects: string[] }[];
}

export interface TypeCheck {
  /** One type with several sizes. */
  types: ListedType[];
  /** Different types, each private to its sources, that have one name. */
  sharedNames: ListedType[];
  /** How many names were compared, and in how many objects. */
  compared: { types: number; objects: number };
  /** Objects whose types are not known. */
  withoutTypes: string[];
  errors: BuildTypes["errors"];
}

const DEBUG_ADVICE = "Compile with -g, and without -gsplit-dwarf, which keeps the types elsewhere.";

/** Throws a `TsgcovError` where no object has debug information. */
export function checkTypes(paths: readonly string[], namedRoot?: string): TypeCheck {
  const { definitions, compilations, withoutTypes, errors } = new BuildTypes().read(paths);
  if (compilations.size === 0 && errors.length === 0) {
    const what =
      withoutTypes.length > 0
        ? `none of ${counted(withoutTypes.length, "object")} has`
        : "no object or program has";
    throw new TsgcovError(
      `${what} debug information in ${someOf(paths)}, so no type is known. ${DEBUG_ADVICE}`,
    );
  }
  const all = [...compilations.values()];
  const sources = all.flatMap(({ source }) => source ?? []);
  const root = namedRoot ? realPath(resolve(namedRoot)) : (chooseReportsRoot(sources) ?? currentFolder());
  const shown = (path: string): string => nameFrom(root, path);
  const result: TypeCheck = {
    types: [],
    sharedNames: [],
    compared: { types: definitions.size, objects: sources.length },
    withoutTypes: withoutTypes.map(shown),
    errors,
  };
  for (const name of [...definitions.keys()].sort(compareText)) {
    const each = [...definitions.get(name)!.values()];
    if (each.every(({ size }) => size === each[0].size)) continue;
    const clashes = each.some((a) => each.some((b) => a.size < b.size && mayBeOneType(a, b)));
    (clashes ? result.types : result.sharedNames).push({
      name,
      definitions: each
        .map(({ size, file, line, users }) => ({
          size,
          file: shown(file),
          line,
          objects: [...new Set(users.map(({ object }) => shown(object)))].sort(compareText),
        }))
        .sort((a, b) => a.size - b.size || compareText(a.file, b.file) || a.line - b.line),
    });
  }
  return result;
}

/** False only where something shows that no code takes one definition for the other. */
function mayBeOneType(a: TypeDefinition, b: TypeDefinition): boolean {
  const areHeaders = isCFamilyHeader(a.file) && isCFamilyHeader(b.file);
  if (a.file === b.file || (areHeaders && basename(a.file) === basename(b.file))) return true;
  // C++ allows a name one definition in a whole program. In C, each source may have its own.
  const isCxx = ({ users }: TypeDefinition): boolean => users.some((user) => user.isCxx);
  if (isCxx(a) && isCxx(b) && !areInOtherPrograms(a, b)) return true;
  const isOwnOfOneSource = ({ file, users }: TypeDefinition): boolean =>
    users.every(({ source }) => source === file);
  return !isOwnOfOneSource(a) && !isOwnOfOneSource(b) && a.firstMember === b.firstMember;
}

/** Whether each user of either is in some program, and no program has users of both. */
function areInOtherPrograms(a: TypeDefinition, b: TypeDefinition): boolean {
  if ([...a.users, ...b.users].some(({ programs }) => programs.size === 0)) return false;
  const [ofA, ofB] = [a, b].map(({ users }) => new Set(users.flatMap(({ programs }) => [...programs])));
  // A shared library may be loaded into any of the programs.
  const isLibrary = (path: string): boolean => /\.(so(\.\d+)*|dylib|dll)$/i.test(path);
  return ![...ofA].some((program) => ofB.has(program) || isLibrary(program)) && ![...ofB].some(isLibrary);
}
