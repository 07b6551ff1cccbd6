import type { Coverage } from "../coverage/model.js";
import { type Demangle, demangler } from "../io/demangle.js";

/** Demangles the name of every function and instance in a report. */
export function functionNames({ files }: Coverage): Promise<Demangle> {
  const instances = files.flatMap(({ functions }) => functions.flatMap((fn) => fn.instances));
  return demangler(instances.map(({ name }) => name));
}
