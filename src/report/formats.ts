import { unknownName } from "../io/suggest.js";
import { TsgcovError } from "../wire/error.js";
import type { Format } from "./format.js";

/** Each format is loaded only when it is asked for. */
const FORMATS: Record<string, () => Promise<Format>> = {
  // For people

  // For other tools

  // For CI services
};

export async function loadFormat(name: string): Promise<Format> {
  if (!Object.hasOwn(FORMATS, name)) throw new TsgcovError(unknownName("format", name, Object.keys(FORMATS)));
  return FORMATS[name]();
}
