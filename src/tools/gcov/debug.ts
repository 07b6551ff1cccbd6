import type { Source } from "./model.js";

/** What `-D` prints of a source. */
export function* debugRows(source: Source): Generator<string> {
  yield `source_info: ${source.name}\n`;
  for (const fn of source.functions) {
    yield `  function_info: ${fn.shownName}\n`;
    for (const { number, count } of fn.blocks) yield `    block_info id=${number}, count=${count} \n`;
  }
  for (let number = 1; number <= source.lastLine; number++) {
    yield `  line_info=${number}, count=${source.lines.get(number)?.count ?? 0}\n`;
  }
  yield "\n";
}
