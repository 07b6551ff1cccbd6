import type { Coverage } from "../coverage/model.js";
import type { Demangle } from "../io/demangle.js";
import { readableNames, symbolsOf } from "../source/names/readable.js";

/** Gives the readable name of every function and instance in a report. */
export function functionNames({ files }: Coverage): Promise<Demangle> {
  return readableNames(symbolsOf(files));
}
