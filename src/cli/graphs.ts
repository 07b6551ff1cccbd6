// What `graph` and `loops` share: the flags that choose a build, and loading it.
import type { Command } from "commander";
import { TsgcovError } from "../base/error.js";
import { isUnusable } from "../build/problem.js";
import type { Notes, NotesFunction } from "../gcno/notes.js";
import { loadBuild, type LoadedBuild, type LoadOptions } from "../inspect/graphs/load.js";
import { EXIT_OK, EXIT_PARTIAL, printProblems } from "./conclude.js";
import { note } from "./print.js";
import { type Config, findConfig } from "./report/find-config.js";
import { withSourceFlags } from "./shared-flags.js";

interface InputFlags extends LoadOptions {
  config?: string | false;
  allowPartial?: boolean;
}

/** Adds what `graph` and `loops` take from `report`. */
export function withInputFlags(command: Command): Command {
  command
    .argument("[paths...]", 'build folders, or .gcno and .gcda files (default: ".")')
    .optionsGroup("As for report:");
  return withSourceFlags(command)
    .option("--config <file>", "read the five flags above from this file (default: the nearest tsgcov.toml)")
    .option("--no-config", "read no such file")
    .option("--allow-partial", "exit 0 rather than 3 when some inputs are unusable");
}

/** Loads the build that a parsed command names, passes it to `use`, names the problems, and gives the exit code. */
export async function withBuild(
  command: Command,
  wanted: (notes: Notes, fn: NotesFunction) => boolean,
  use: (build: LoadedBuild) => Promise<void>,
): Promise<number> {
  const paths = command.args.length > 0 ? command.args : ["."];
  const flags = command.opts<InputFlags>();
  const config = findConfig(flags.config, paths[0]);
  const options = { ...(config && (await settingsIn(config))), ...flags };
  const build = await loadBuild(paths, options, wanted);
  if (options.root === undefined && build.objects.length > 0)
    [`the root is ${build.root}`, ...build.omissions].forEach(note);
  try {
    if (build.objects.length === 0 && build.problems.some(isUnusable))
      throw new TsgcovError("no input could be used");
    await use(build);
    return build.problems.some(isUnusable) && !flags.allowPartial ? EXIT_PARTIAL : EXIT_OK;
  } finally {
    printProblems(build.problems);
  }
}

async function settingsIn(config: Config): Promise<LoadOptions> {
  const { reportCommand } = await import("./report/flags.js");
  const { applyConfig } = await import("./report/config.js");
  const command = reportCommand();
  applyConfig(command, config, ["root", "include", "exclude", "foreign", "path-map"]);
  return command.opts<LoadOptions>();
}
