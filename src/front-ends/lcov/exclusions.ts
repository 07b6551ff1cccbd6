import type { CollectOptions } from "../../pipeline/inputs.js";
import { MARKER_NAMES } from "../../source/markers.js";
import { compileRegex } from "../common/regex.js";
import type { Settings } from "../common/settings.js";
import type { LcovSetting } from "./flags.js";

/** The options of `collect` for the markers and patterns that leave out parts of a source. */
export function exclusionOptions(settings: Settings<LcovSetting>): CollectOptions {
  const marker = MARKER_NAMES.flatMap((name) => {
    const entry = settings.last(name);
    // The usual marker is left to tsgcov, which knows gcovr's spelling too and looks only in comments.
    if (!entry || entry.value === `LCOV_${name}`) return [];
    return { name, pattern: compileRegex(entry) };
  });
  return {
    marker,
    excludeLinesByPattern: settings.all("omitLines").map((entry) => compileRegex(entry)),
    excludeFunction: settings.all("eraseFunctions").map((entry) => compileRegex(entry)),
  };
}
