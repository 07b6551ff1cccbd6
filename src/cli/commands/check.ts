import { check } from "../../inspect/check/check.js";
import { checkJson, checkText, faultsIn } from "../../inspect/check/output.js";
import { newCommand } from "../command.js";
import { EXIT_FAILED, EXIT_OK } from "../conclude.js";
import { print } from "../print.js";

interface CheckFlags {
  json?: boolean;
  types?: boolean;
  root?: string;
  verbose?: boolean;
}

export async function run(args: string[]): Promise<number> {
  const description = "Find out why coverage is wrong: damaged, stale or raced counts, and changed sources.";
  const command = newCommand("check", description, [
    "tsgcov check build/",
    "tsgcov check --types build/",
    "tsgcov check --json build/ counts-from-device/",
  ])
    .argument("[paths...]", 'build folders, or .gcno and .gcda files (default: ".")')
    .option("--types", "also list the types whose size differs between objects; needs a build with -g")
    .option("--json", "print JSON instead of text")
    .option("-r, --root <dir>", "where the sources are, if they cannot be found")
    .option("-v, --verbose", "list every finding, however many there are")
    .parse(args, { from: "user" });
  const { json, types, root, verbose } = command.opts<CheckFlags>();
  const checkOf = types ? (await import("../../inspect/check/with-types.js")).checkWithTypes : check;
  const result = checkOf(command.args.length > 0 ? command.args : ["."], root);
  print(json ? checkJson(result) : checkText(result, verbose));
  return faultsIn(result) > 0 ? EXIT_FAILED : EXIT_OK;
}
