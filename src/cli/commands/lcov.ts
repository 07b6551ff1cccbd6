import { lcov } from "../../tools/lcov/lcov.js";
import { runFrontEnd } from "../front-end.js";

export function run(args: string[]): Promise<number> {
  return runFrontEnd(lcov, args);
}
