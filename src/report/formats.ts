import { unknownName } from "../io/suggest.js";
import { TsgcovError } from "../wire/error.js";
import type { Format } from "./format.js";

/** Each format is loaded only when it is asked for. */
const FORMATS: Record<string, () => Promise<Format>> = {
  // For people
  text: async () => (await import("./text.js")).text,
  html: async () => (await import("./html/index.js")).html,
  "html-single": async () => (await import("./html/single-file.js")).singleFile,

  // For other tools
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
