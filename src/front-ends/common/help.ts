import { packageVersion } from "../../io/installed.js";
import { type Flag, takesValue, type Unused } from "./flags.js";

const WIDTH = 100;

const HEADINGS: Record<Unused, string> = {
  byDefault: "Always on",
  cosmetic: "Accepted, as they do not change the figures",
  lacking: "Accepted with a warning, as tsgcov lacks what they ask for",
  refused: "Refused",
};

export interface Described {
  name: string;
  /** What follows the name. */
  usage: string;
  /** Command lines, without the name. */
  examples: string[];
}

/** The text of `--help`: that this is tsgcov, and what becomes of each flag. */
export function helpText({ name: tool, usage, examples }: Described, flags: readonly Flag<string>[]): string {
  const section = (heading: string, listed: readonly Flag<string>[]): string =>
    listed.length > 0 ? `\n${heading}:\n${wrapped(listed.map(spelled))}` : "";
  const working = flags.filter(({ setting }) => !Object.hasOwn(HEADINGS, setting));
  const others = Object.entries(HEADINGS).map(([unused, heading]) =>
    section(
      heading,
      flags.filter(({ setting }) => setting === unused),
    ),
  );
  return `Usage: ${tool} ${usage}

This is tsgcov ${packageVersion()}, standing in for ${tool}. It reads .gcno and .gcda files itself, counts as
"tsgcov report" does, and writes its own pages. With TSGCOV_RAW=1 it gives gcov's own figures.
${section(`As in ${tool}`, working)}${others.join("")}
Examples:
${examples.map((example) => `  tsgcov ${tool} ${example}\n`).join("")}`;
}

function spelled(flag: Flag<string>): string {
  const names = flag.names.map((name) => (name.length === 1 ? `-${name}` : `--${name}`)).join("|");
  return takesValue(flag) ? `${names} ${flag.needsValue ? "VALUE" : "[VALUE]"}` : names;
}

function wrapped(items: readonly string[]): string {
  const lines = [""];
  for (const item of items) {
    if (lines.at(-1)!.length + item.length + 2 > WIDTH) lines.push("");
    lines[lines.length - 1] += `  ${item}`;
  }
  return `${lines.join("\n")}\n`;
}
