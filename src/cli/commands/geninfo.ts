import { geninfo } from "../../tools/lcov/geninfo.js";
import { runFrontEnd } from "../front-end.js";

export function run(args: string[]): Promise<number> {
  return runFrontEnd(geninfo, args);
}
