// Leaves out the lines, branches and functions that the user's regular expressions match.
import { exclude } from "../coverage/exclude.js";
import type { Coverage, FileCoverage } from "../coverage/model.js";
import { resolve } from "../io/paths.js";
import { readableNames, symbolsOf } from "../source/names/readable.js";
import { matchesAny, type PassContext } from "./context.js";

export function excludeByText(file: FileCoverage, { root, options, exclusions }: PassContext): FileCoverage {
  if (!options.excludeLinesByPattern?.length && !options.excludeBranchesByPattern?.length) return file;
  const path = resolve(root, file.path);
  return exclude(file, {
    lines: exclusions.linesMatching(path, options.excludeLinesByPattern),
    branches: exclusions.linesMatching(path, options.excludeBranchesByPattern),
  });
}

export async function excludeByName(coverage: Coverage, { options }: PassContext): Promise<Coverage> {
  const { excludeFunction: patterns = [] } = options;
  if (patterns.length === 0) return coverage;
  const demangle = await readableNames(symbolsOf(coverage.files));
  const matches = ({ name }: { name: string }): boolean =>
    matchesAny(patterns, name) || matchesAny(patterns, demangle(name));
  const files = coverage.files.map((file) =>
    exclude(file, { functions: (fn) => fn.instances.some(matches) }),
  );
  return { ...coverage, files };
}
