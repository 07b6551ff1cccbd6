import { CommanderError } from "commander";
import { TsgcovError } from "../base/error.js";
import { unknownName } from "../base/words.js";
import { packageFile } from "../io/installation.js";
import { packageVersion } from "../io/installed.js";
import { onNotice } from "../io/notice.js";
import { readBytes } from "../io/read.js";
import { NEWEST_MAJOR } from "../wire/version.js";
import type { CommandModule } from "./command.js";
import { COMMANDS } from "./commands.js";
import { EXIT_ERROR, EXIT_OK } from "./conclude.js";
import { complain, print, printError, warn } from "./print.js";

/** Runs a command line, without the program's name, and gives its exit code. */
export async function main(args: string[]): Promise<number> {
  onNotice(warn);
  try {
    return await dispatch(args);
  } catch (error) {
    // commander has printed its help or its complaint already.
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT_OK : EXIT_ERROR;
    complain(error instanceof TsgcovError ? error.message : `this is a bug in tsgcov: ${describeBug(error)}`);
    return EXIT_ERROR;
  }
}

function describeBug(error: unknown): string {
  const stack = process.env.TSGCOV_DEBUG && (error as Error).stack;
  return stack || `${String(error)}. Set TSGCOV_DEBUG=1 to see where.`;
}

/** `tsgcov-gcov`. lcov and gcovr ask for the version once, and expect that version's output for every file. */
export function gcovMain(args: string[]): Promise<number> {
  process.env.TSGCOV_GCOV_VERSION ||= String(NEWEST_MAJOR);
  return main(["gcov", ...args]);
}

async function dispatch([name, ...args]: string[]): Promise<number> {
  if (name === undefined) {
    printError(usage());
    return EXIT_ERROR;
  }
  if (name === "help" && args.length > 0) return (await load(args[0])).run(["--help"]);
  if (["help", "--help", "-h"].includes(name)) print(usage());
  else if (["--version", "-V"].includes(name)) print(`${packageVersion()}\n`);
  else if (name === "--licenses") print(readBytes(packageFile("dist/bundle/LICENSES.txt")));
  else return (await load(name)).run(args);
  return EXIT_OK;
}

async function load(name: string): Promise<CommandModule> {
  if (!Object.hasOwn(COMMANDS, name))
    throw new TsgcovError(unknownName("command", name, Object.keys(COMMANDS)));
  return COMMANDS[name].load();
}

function usage(): string {
  const commands = Object.entries(COMMANDS).map(([name, { summary }]) => `  ${name.padEnd(14)}${summary}\n`);
  return `Usage: tsgcov <command> [options]

Coverage from the .gcno and .gcda files of a --coverage build, without gcov.

Commands:
${commands.join("")}
Options:
  --version     Print the version
  --licenses    Print the licences of tsgcov and of all that it holds

Examples:
  tsgcov report build/
  tsgcov report --help
`;
}
