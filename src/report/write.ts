import type { Coverage } from "../coverage/model.js";
import { writeWhole } from "../io/write.js";
import type { Format, Report } from "./format.js";
import { loadFormat } from "./formats.js";
import { reportTime } from "./time.js";

/** Writes a format to a file or a folder, and gives the file to open. */
export async function writeFormat(format: Format, report: Report, path: string): Promise<string> {
  if ("write" in format) return format.write(report, path);
  writeWhole(path, await format.render(report));
  return path;
}

/** Writes any format that `--format` takes to `path`, which is a folder for pages. Gives the file to open. */
export async function writeReport(coverage: Coverage, format: string, path: string): Promise<string> {
  return writeFormat(await loadFormat(format), { coverage, time: reportTime() }, path);
}
