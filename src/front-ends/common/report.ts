/** Brings a front end's files and settings into the form that tsgcov's own formats take. */
import { relativeTo } from "../../build/filter.js";
import { textFoldersOf, type Vouched } from "../../build/project-text.js";
import type { Coverage, FileCoverage } from "../../coverage/model.js";
import { type ColorLimits, DEFAULT_COLOR_LIMITS } from "../../coverage/totals.js";
import { commonAncestor, dirname } from "../../io/paths.js";
import type { Settings } from "./settings.js";

/** The limits between red, amber and green that a call asks for. */
export function colorLimitsOf(settings: Pick<Settings<"mediumLimit" | "highLimit">, "number">): ColorLimits {
  const [medium, high] = DEFAULT_COLOR_LIMITS;
  return [settings.number("mediumLimit") ?? medium, settings.number("highLimit") ?? high];
}

/** Files with absolute paths, as a report whose root holds them all, and `folder` too if one is given. */
export function underOneRoot(
  files: readonly FileCoverage[],
  folder?: string,
  vouched: Vouched = { folders: [folder] },
): Coverage {
  const folders = [...(folder === undefined ? [] : [folder]), ...files.map(({ path }) => dirname(path))];
  const root = commonAncestor(folders);
  const named = files.map((file) => ({ ...file, path: relativeTo(root, file.path) }));
  // The inputs chose this root, so it is no evidence of what may be shown.
  return { root, files: named, textFolders: textFoldersOf(vouched) };
}
