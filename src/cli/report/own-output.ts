import { dirname, isWithin } from "../../io/paths.js";
import { isFile } from "../../io/read.js";
import { realPath } from "../../io/resolved.js";
import { STANDARD_OUTPUT } from "../../io/write.js";
import { warn } from "../print.js";
import type { Output } from "./outputs.js";

/**
 * The inputs without the last run's output, which a pattern such as `coverage/*.info` catches beside the shards.
 * An output whose path the user wrote stays in, as `report all.info new.info -f lcov=all.info` means to add to it.
 */
export function withoutOwnOutput(paths: readonly string[], outputs: readonly Output[]): readonly string[] {
  const existing = outputs.filter(({ path }) => path !== STANDARD_OUTPUT && isFile(path));
  if (paths.length < 2 || existing.length === 0) return paths;
  const inputs = paths.map(realPath);
  const leftOut = new Set<string>();
  for (const { name, path, isNamed } of existing) {
    const output = realPath(path);
    if (!inputs.includes(output)) continue;
    const isBeside = (input: string): boolean =>
      input !== output && isWithin(input, dirname(output)) && isFile(input);
    if (!isNamed && inputs.some(isBeside)) {
      leftOut.add(output);
      warn(`${path} is left out, as it is this command's own output. To add to it, give -f ${name}=${path}.`);
    } else warn(`${path} is both an input and an output, so running this again adds the other inputs again.`);
  }
  return paths.filter((_, i) => !leftOut.has(inputs[i]));
}
