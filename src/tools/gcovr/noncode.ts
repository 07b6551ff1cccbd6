/** `--exclude-noncode-lines`, the one way of leaving out code that gcovr has and `report` lacks. */
import { exclude } from "../../coverage/exclude.js";
import type { FileCoverage } from "../../coverage/model.js";
import { readTextIfThere } from "../../io/text.js";
import type { LineRange } from "../../source/markers.js";

/** Leaves out the lines that never ran and hold no more than a brace, an `else` or a comment. */
export function withoutNoncodeLines(file: FileCoverage): FileCoverage {
  const texts = readTextIfThere(file.path)?.split("\n") ?? [];
  const isNoncode = (text?: string): boolean =>
    text !== undefined && ["", "{", "}", "else"].includes(text.replace(/\/\*.*?\*\/|\/\/.*|\s/g, ""));
  const lines = file.lines.numbers.filter(
    (line, i) => file.lines.counts[i] === 0 && isNoncode(texts[line - 1]),
  );
  return exclude(file, { lines: lines.map((line): LineRange => [line, line]) });
}
