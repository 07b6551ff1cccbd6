import { TsgcovError } from "../../base/error.js";
import { findObjects } from "../../build/pair.js";
import { frontEnd, writingTo } from "./call.js";
import { capture, checkFound, chooseObjects, searchedFor } from "./capture.js";
import { TOOLS } from "./flags.js";
import { writeTracefile } from "./tracefiles.js";

/** As `lcov --capture`. Without `-o`, each object gets a tracefile of its own, beside its counts or its notes. */
export const geninfo = frontEnd(TOOLS.geninfo, async (given) => {
  const paths = given.operands;
  if (paths.length === 0) throw new TsgcovError("name a folder, or a .gcno or .gcda file");
  const output = given.settings.value("output");
  if (output) {
    const call = writingTo(given, output);
    return writeTracefile(call, await capture(call, paths), output);
  }
  const found = findObjects(searchedFor(given, paths));
  const { objects, neverRan } = chooseObjects(given, paths, found.objects);
  checkFound(given, paths, found.problems, { read: objects.length, neverRan });
  const silent = { ...given, progress: () => {} };
  let exitCode = 0;
  for (const object of objects) {
    const beside = `${object.counts[0] ?? object.notes.path}.info`;
    exitCode |= await writeTracefile(given, await capture(silent, paths, object), beside);
  }
  return exitCode;
});
