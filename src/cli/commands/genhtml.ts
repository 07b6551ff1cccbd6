import { genhtml } from "../../tools/lcov/genhtml.js";
import { runFrontEnd } from "../front-end.js";

export function run(args: string[]): Promise<number> {
  return runFrontEnd(genhtml, args);
}
