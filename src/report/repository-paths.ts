import { changed } from "../coverage/compact.js";
import type { Coverage } from "../coverage/model.js";
import { isAbsolute, relative } from "../io/paths.js";

/** With its paths from the top of the repository, where Codecov, GitLab and diff-cover look for the sources. */
export function asOthersSeeIt(coverage: Coverage): Coverage {
  const { root, pathsFrom = root, files } = coverage;
  if (pathsFrom === root) return coverage;
  const project = relative(pathsFrom, root);
  const fromTop = (path: string): string => (isAbsolute(path) ? path : `${project}/${path}`);
  return { root: pathsFrom, files: files.map((file) => changed(file, { path: fromTop(file.path) })) };
}
