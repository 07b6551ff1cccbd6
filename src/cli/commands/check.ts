import { check } from "../../inspect/check/check.js";
import { isFault } from "../../inspect/check/findings.js";
import { checkJson, checkText } from "../../inspect/check/output.js";
import { newCommand } from "../command.js";
import { EXIT_FAILED, EXIT_OK } from "../conclude.js";
import { print } from "../print.js";

export function run(args: string[]): number {
  const description = "Find out why coverage is wrong: damaged, stale or raced counts, and changed sources.";
  const command = newCommand("check", description, [
    "tsgcov check build/",
    "tsgcov check --json build/ counts-from-device/",
  ])
    .argument("[paths...]", 'build folders, or .gcno and .gcda files (default: ".")')
    .option("--json", "print JSON instead of text")
    .option("-r, --root <dir>", "where the sources are, if they cannot be found")
    .option("-v, --verbose", "list every finding, however many there are")
    .parse(args, { from: "user" });
  const { json, root, verbose } = command.opts<{ json?: boolean; root?: string; verbose?: boolean }>();
  const result = check(command.args.length > 0 ? command.args : ["."], root);
  print(json ? checkJson(result) : checkText(result, verbose));
  return result.findings.some(isFault) ? EXIT_FAILED : EXIT_OK;
}
