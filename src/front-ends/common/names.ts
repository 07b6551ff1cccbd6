/** The readable names of C++ functions, which gcovr always writes and lcov on request. */
import { withFunctions } from "../../coverage/merge.js";
import type { FileCoverage } from "../../coverage/model.js";
import type { Demangle } from "../../io/demangle.js";

export async function demanglerFor(files: readonly FileCoverage[]): Promise<Demangle> {
  const { demangler } = await import("../../io/demangle.js");
  return demangler(files.flatMap(({ functions }) => functions.map(({ name }) => name)));
}

/**
 * For a tracefile, which knows a function by its name. Those that then read the same, as a constructor's variants do,
 * are summed.
 */
export async function withDemangledNames(files: readonly FileCoverage[]): Promise<FileCoverage[]> {
  const demangle = await demanglerFor(files);
  return files.map((file) =>
    withFunctions(file, (fn) => {
      const name = demangle(fn.name);
      const instances = [{ name, count: fn.count }];
      return name === fn.name ? fn : { ...fn, id: `${name}@${fn.line}`, name, instances };
    }),
  );
}
