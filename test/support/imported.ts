import { mergeFiles } from "../../src/coverage/merge.js";
import { addContent } from "../../src/import/read.js";
import { ReportSums } from "../../src/import/sums.js";

/** The files of a report of any format, which is named "x" and comes in chunks of `size` bytes. */
export function parseReport(content, options = {}, size = Infinity) {
  const bytes = Buffer.from(content);
  const chunks = [];
  for (let at = 0; at < bytes.length; at += size) chunks.push(bytes.subarray(at, at + size));
  const sums = new ReportSums(options);
  addContent(chunks, "x", sums, false);
  const { own, foreign } = sums.finish();
  return mergeFiles(own.concat(foreign));
}
