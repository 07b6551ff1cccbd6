import { TsgcovError } from "../base/error.js";
import { writeProfile } from "../gcda/profile.js";
import type { Scale } from "../gcda/rules.js";
import {
  byDecimal,
  byFraction,
  largestArcCount,
  normalizing,
  scaleProfile,
  SINGLE_PRECISION,
} from "../gcda/scale.js";
import { loadProfile, type MatchedInputs, pathOf } from "./inputs.js";
import { attemptOrStop, type Log, newLog, warnOnce } from "./log.js";
import { notesBeside } from "./notes.js";
import { writeObjects } from "./outputs.js";

export type Scaling =
  | { numerator: bigint; denominator: bigint }
  | { factor: number }
  /** What the largest arc count of all the files is to become. */
  | { largest: bigint };

/** Scales one counts file, or all in a folder, and gives the paths written. */
export function rewriteCounts(path: string, output: string, scaling: Scaling, log: Log): string[] {
  return writeObjects([path], output, log, (inputs) => {
    const scale = scaleFor(scaling, inputs);
    return (object, _, isReplacing) => {
      const target = pathOf(output, object);
      if (isReplacing && notesBeside(target))
        throw new TsgcovError(
          `${target}: it holds a build's own counts. Write elsewhere, or run "tsgcov reset" first.`,
        );
      const profile = loadProfile(pathOf(path, object), log);
      const largest = "factor" in scaling ? largestArcCount(profile) : 0n;
      if (largest > SINGLE_PRECISION || scale(largest) > SINGLE_PRECISION) {
        const advice = "A fraction, such as 2/1, keeps all 64 bits.";
        warnOnce(
          log,
          "precision",
          `${profile.file}: a decimal scale keeps 24 bits of a count, as in gcov-tool. ${advice}`,
        );
      }
      scaleProfile(profile, scale);
      return writeProfile(profile);
    };
  });
}

function scaleFor(scaling: Scaling, { paths: [path], objects }: MatchedInputs): Scale {
  if ("factor" in scaling) return byDecimal(scaling.factor);
  if ("numerator" in scaling) return byFraction(scaling.numerator, scaling.denominator);
  // A file that cannot be read is reported when its turn comes to be written.
  const ignored = newLog();
  let largest = 0n;
  for (const object of objects.keys()) {
    const count =
      attemptOrStop(ignored, () => largestArcCount(loadProfile(pathOf(path, object), ignored))) ?? 0n;
    if (count > largest) largest = count;
  }
  return normalizing(largest, scaling.largest);
}
