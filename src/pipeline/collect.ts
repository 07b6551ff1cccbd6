import type { Problem } from "../build/problem.js";
import type { Coverage } from "../coverage/model.js";
import type { PassOptions } from "../passes/context.js";
import { readInputs } from "./inputs.js";
import { filterOf, judge } from "./judge.js";

/** Each option is the `report` flag of the same name. */
export interface CollectOptions extends PassOptions {
  /** Keep the sources under this folder. By default, the project that the build belongs to. */
  root?: string;
  include?: readonly string[];
  exclude?: readonly string[];
  /** Recorded folders, and where they are now. */
  pathMap?: readonly { from: string; to: string }[];
  jobs?: number;
  /** Hears how many of the objects have been read. */
  onProgress?: (done: number, total: number) => void;
}

export interface Collected {
  coverage: Coverage;
  /** Sorted. The coverage holds all that could be used. */
  problems: Problem[];
}

/**
 * Reads build folders, notes and counts files, device logs and earlier reports into one model. Throws a
 * `TsgcovError` when there is nothing to read, or when the root and the filters leave nothing.
 */
export async function collect(paths: readonly string[], options: CollectOptions = {}): Promise<Collected> {
  const inputs = await readInputs(paths, options);
  try {
    return await judge(inputs, await filterOf(inputs, options), options);
  } finally {
    inputs.workers?.stop();
  }
}
