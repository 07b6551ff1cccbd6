import { TsgcovError } from "../../wire/error.js";
import { STANDARD_OUTPUT } from "../front-end/write.js";
import { frontEnd, inform } from "./call.js";
import { capture, findCaptured } from "./capture.js";
import { TOOLS } from "./flags.js";
import { writeTracefile } from "./tracefiles.js";

/** As `lcov --capture`. Without `-o`, each object gets a tracefile of its own, beside its counts or its notes. */
export const geninfo = frontEnd(TOOLS.geninfo, async (call) => {
  const paths = call.operands;
  if (paths.length === 0) throw new TsgcovError("name a folder, or a .gcno or .gcda file");
  const output = call.settings.value("output");
  const { objects, news } = findCaptured(call, paths);
  inform(call, news, output === STANDARD_OUTPUT);
  if (output) return writeTracefile(call, await capture(call, objects, paths), output);
  let exitCode = 0;
  for (const object of objects) {
    const beside = `${object.counts[0] ?? object.notes.path}.info`;
    exitCode |= await writeTracefile(call, await capture(call, [object], paths), beside);
  }
  return exitCode;
});
