/** The output formats by their names. */
import { TsgcovError } from "../base/error.js";
import { unknownName } from "../base/words.js";
import type { Coverage } from "../coverage/model.js";
import { writeWhole } from "../io/write.js";
import { type Format, type Report, reportTime } from "./format.js";

/** Each format is loaded only when it is asked for. */
const FORMATS: Record<string, () => Promise<Format>> = {
  // For people
  text: async () => (await import("./text.js")).text,
  html: async () => (await import("./html/index.js")).html,
  "html-single": async () => (await import("./html/single-file.js")).singleFile,
  gaps: async () => (await import("./gaps.js")).gaps,
  badge: async () => (await import("./badge.js")).badge,

  // For other tools
  "gaps-json": async () => (await import("./gaps.js")).gapsJson,
  lcov: async () => (await import("./lcov.js")).lcov,
  lcov2: async () => (await import("./lcov.js")).lcov2,
  json: async () => (await import("./json.js")).json,
  csv: async () => (await import("./csv.js")).csv,

  // For CI services
  cobertura: async () => (await import("./cobertura.js")).cobertura,
  sonarqube: async () => (await import("./sonarqube.js")).sonarqube,
  markdown: async () => (await import("./markdown.js")).markdown,
  github: async () => (await import("./github.js")).github,
};

const ISTANBUL = "istanbul:";

export async function loadFormat(name: string): Promise<Format> {
  if (Object.hasOwn(FORMATS, name)) return FORMATS[name]();
  if (name.startsWith(ISTANBUL)) {
    return (await import("./istanbul/index.js")).istanbulFormat(name.slice(ISTANBUL.length));
  }
  throw new TsgcovError(unknownName("format", name, [...Object.keys(FORMATS), `${ISTANBUL}NAME`]));
}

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
