/** What a call of gcovr leaves out of the sources that it keeps. */
import { exclude } from "../../coverage/exclude.js";
import type { FileCoverage } from "../../coverage/model.js";
import { readTextIfThere } from "../../io/text.js";
import type { CollectOptions } from "../../pipeline/inputs.js";
import type { LineRange } from "../../source/markers.js";
import { compileRegex, escapeRegex } from "../common/regex.js";
import type { Settings } from "../common/settings.js";
import type { GcovrSetting } from "./flags.js";

/** The options of `collect` for gcovr's markers and patterns. */
export function exclusionOptions(settings: Settings<GcovrSetting>): CollectOptions {
  const markers = !settings.isOn("noMarkers");
  // gcovr applies these patterns as it does markers, from the start of the line.
  const linePatterns = (setting: GcovrSetting): RegExp[] =>
    markers ? settings.all(setting).map((entry) => compileRegex(entry, { between: ["^", ""] })) : [];
  const prefix = settings.last("markerPrefix");
  return {
    markers,
    markerPrefix: prefix && compileRegex(prefix),
    excludeLinesByPattern: linePatterns("excludeLines"),
    excludeBranchesByPattern: linePatterns("excludeBranches"),
    // A whole name, or /REGEX/ that matches one.
    excludeFunction: settings.all("excludeFunction").map((entry) => {
      const pattern = /^\/(.*)\/$/s.exec(entry.value)?.[1] ?? escapeRegex(entry.value);
      return compileRegex(entry, { pattern, between: ["^", "$"] });
    }),
  };
}

/**
 * `--exclude-noncode-lines`, which `report` has no pass for. It leaves out the lines that never ran and hold no more
 * than a brace, an `else` or a comment.
 */
export function withoutNoncodeLines(file: FileCoverage): FileCoverage {
  const texts = readTextIfThere(file.path)?.split("\n") ?? [];
  const isNoncode = (text?: string): boolean =>
    text !== undefined && ["", "{", "}", "else"].includes(text.replace(/\/\*.*?\*\/|\/\/.*|\s/g, ""));
  const lines = file.lines.numbers.filter(
    (line, i) => file.lines.counts[i] === 0 && isNoncode(texts[line - 1]),
  );
  return exclude(file, { lines: lines.map((line): LineRange => [line, line]) });
}
