import type { Coverage } from "../coverage/model.js";
import { JSON_FORMAT, JSON_VERSION, STORED_FILE, STORED_UNCOMPILED } from "../coverage/stored.js";
import { totalsOf } from "../coverage/totals.js";
import type { FileFormat } from "./format.js";

/** The whole model, as schema/report.schema.json describes it. */
export const json: FileFormat = {
  fileName: "coverage.json",
  namesUnreached: true,
  render: ({ coverage }) => document(coverage),
};

/** One line for each file, so that no string has to hold the whole report. */
function* document({ root, files, uncompiled }: Coverage): Generator<string> {
  const head = JSON.stringify({
    format: JSON_FORMAT,
    version: JSON_VERSION,
    root,
    totals: totalsOf(files),
    uncompiled: uncompiled && STORED_UNCOMPILED.write(uncompiled),
  });
  yield `${head.slice(0, -1)},"files":[`;
  for (const [i, file] of files.entries())
    yield `${i > 0 ? "," : ""}\n${JSON.stringify(STORED_FILE.write(file))}`;
  yield "\n]}\n";
}
