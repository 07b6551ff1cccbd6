import { SHIMMED, writeShims } from "../../front-ends/shims.js";
import { newCommand } from "../command.js";
import { EXIT_OK } from "../conclude.js";
import { note } from "../print.js";

export function run(args: string[]): number {
  const [folder] = newCommand(
    "shims",
    `Write launchers named ${SHIMMED.join(", ")}, which start this tsgcov.`,
    ['tsgcov shims ~/.tsgcov/bin && export PATH="$HOME/.tsgcov/bin:$PATH"'],
  )
    .argument("<dir>", "where to write them; put it first on the PATH")
    .parse(args, { from: "user" }).args;
  writeShims(folder);
  note(`wrote ${SHIMMED.join(", ")} into ${folder}. Put that folder first on the PATH.`);
  return EXIT_OK;
}
