import { gcovr } from "../../tools/gcovr/gcovr.js";
import { runFrontEnd } from "../front-end.js";

export function run(args: string[]): Promise<number> {
  return runFrontEnd(gcovr, args);
}
