// Which macros are the project's. That does not depend on the report's filters: a narrow root hides no decision.
import { cached } from "../../base/lists.js";
import { repositoryOf } from "../../build/build-system.js";
import { dependencyFolders } from "../../build/dependencies.js";
import { filesByName } from "../../build/file-finder.js";
import { isSystemSource } from "../../build/recorded.js";
import { basename, commonAncestor, dirname, isSharedFolder, isWithin, resolve } from "../../io/paths.js";
import { isFile } from "../../io/read.js";
import type { OwnFiles } from "../../source/macros/table.js";
import type { FunctionPassContext } from "../context.js";

const NEVER_INCLUDED = /\.(o|obj|a|so|d|gc(no|da)|txt|md|sh|py|png|json)$/;

/** The project is the repository around the root, or else the root, without what its build system fetched. */
export function ownFilesOf({ root, measurement, listings }: FunctionPassContext): OwnFiles {
  const isProject = !isSharedFolder(root);
  const measured = measurement.sources.flatMap(({ path, wanted }) =>
    wanted && (isProject || !isSystemSource(path)) ? path : [],
  );
  // A root such as `/` is no project.
  const top = !isProject && measured.length > 0 ? commonAncestor(measured.map(dirname)) : root;
  const folder = repositoryOf(top) ?? top;
  const verdicts = new Map<string, boolean>();
  const isOwn = (path: string): boolean =>
    cached(
      verdicts,
      dirname(path),
      () => isWithin(path, folder) && dependencyFolders([path], root).length === 0,
    );
  let byName: Map<string, string[]> | undefined;
  const endingIn = (name: string): string[] => {
    byName ??= isSharedFolder(folder)
      ? new Map<string, string[]>()
      : filesByName(folder, {
          wanted: (file) => !NEVER_INCLUDED.test(file),
          skips: (each) => /^(\..|node_modules$)/.test(basename(each)) && each !== folder,
          listings,
        });
    const ending = `/${name.replace(/^(\.\.?\/)+/, "")}`;
    return (byName.get(basename(name)) ?? []).filter((path) => path.endsWith(ending) && isOwn(path));
  };
  /** By the includer's folder, and then by the name that is included. */
  const found = new Map<string, Map<string, string[]>>();
  const anywhere = new Map<string, string[]>();
  const find = (name: string, from: string): string[] => {
    const candidates = cached(anywhere, name, () => endingIn(name));
    // The disk is asked only where the search of the project leaves a choice, or has found nothing.
    if (candidates.length === 1) return candidates;
    const beside = resolve(from, name);
    return isFile(beside) && isOwn(beside) ? [beside] : candidates;
  };
  return {
    withCode: measured.filter(isOwn),
    includedBy: (includer) => {
      const from = dirname(includer);
      const known = cached(found, from, () => new Map<string, string[]>());
      return (name) => known.get(name) ?? cached(known, name, () => find(name, from));
    },
  };
}
