import { Command, InvalidArgumentError } from "commander";
import { print, printError } from "./print.js";

/** What each file in `commands/` exports: it takes the words after the command's name, and gives the exit code. */
export interface CommandModule {
  run(args: string[]): number | Promise<number>;
}

/** A parser for one command, which throws rather than exits. `examples` are command lines for its help. */
export function newCommand(name: string, description: string, examples: readonly string[]): Command {
  return new Command(`tsgcov ${name}`)
    .description(description)
    .exitOverride()
    .configureOutput({
      writeOut: print,
      writeErr: printError,
      outputError: (text, write) => write(`tsgcov: ${text}`),
    })
    .showHelpAfterError(`Run "tsgcov ${name} --help" for usage.`)
    .addHelpText("after", `\nExamples:\n${examples.map((example) => `  ${example}`).join("\n")}`);
}

/** An option parser for flags that may be given several times. */
export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** An option parser for whole numbers from `least` up. */
export function wholeNumber(least: number): (value: string) => number {
  return (value) => {
    if (!/^\d+$/.test(value) || Number(value) < least)
      throw new InvalidArgumentError(`It must be a whole number, ${least} or more.`);
    return Number(value);
  };
}
