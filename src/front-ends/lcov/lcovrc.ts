/** Reads lcov's config files and `--rc`. */
import { FormatError } from "../../base/error.js";
import { MAX_CONFIG_BYTES } from "../../base/limits.js";
import { readBounded } from "../../io/bounded.js";
import { currentFolder, join } from "../../io/paths.js";
import { isFile } from "../../io/read.js";
import { realPath } from "../../io/resolved.js";
import { decodeText } from "../../io/text.js";
import { flagsOf, type FlagTable, unknownFlag } from "../common/flags.js";
import { type Entry, invalid, type Settings } from "../common/settings.js";
import { ALL_KEYS, type LcovSetting, type Tool } from "./flags.js";

interface Assignment {
  key: string;
  value: string;
  source: string;
}

/** The entries of the config files that the command line names or implies, and then those of `--rc`. */
export function readLcovrc(
  tool: Tool,
  commandLine: Settings<LcovSetting>,
  warn: (message: string) => void,
): Entry<LcovSetting>[] {
  const named = commandLine.values("configFile");
  const files = named.length > 0 ? named : defaultFiles().filter(isFile).slice(0, 1);
  const assignments = [
    ...files.flatMap((file) => readAssignments(file, warn)),
    ...commandLine.all("rc").map((entry) => {
      const assignment = split(entry.value);
      if (!assignment) throw invalid(entry, "It must be KEY=VALUE.");
      return { ...assignment, source: `--rc ${assignment.key}` };
    }),
  ];
  const known = flagsOf<LcovSetting>(...ALL_KEYS);
  for (const { key, source } of assignments) {
    if (!known.some(({ names }) => names.includes(key)))
      warn(`${source.slice(0, -key.length)}${unknownFlag("key", key, known)} It has no effect.`);
  }
  return [tool.keys, [tool.overridingKeys ?? {}]].flatMap((tables) => entriesOf(assignments, tables));
}

function defaultFiles(): string[] {
  const { HOME, LCOV_HOME } = process.env;
  const own = [HOME && join(HOME, ".lcovrc"), LCOV_HOME && join(LCOV_HOME, "etc/lcovrc")];
  return [...own, "/etc/lcovrc", "/usr/local/etc/lcovrc"].filter((path): path is string => Boolean(path));
}

function entriesOf(
  assignments: readonly Assignment[],
  tables: FlagTable<LcovSetting>[],
): Entry<LcovSetting>[] {
  const keys = flagsOf(...tables);
  const folder = currentFolder();
  return assignments.flatMap(({ key, value, source }) => {
    const flag = keys.find(({ names }) => names.includes(key));
    // Perl takes every text but these two for true.
    const isOn = value !== "" && (value !== "0" || flag?.needsValue === true);
    return flag ? { setting: flag.setting, isOn, value, source, folder } : [];
  });
}

/** `open` holds the files whose `config_file` keys led to this one. */
function readAssignments(
  file: string,
  warn: (message: string) => void,
  open: readonly string[] = [],
): Assignment[] {
  if (open.includes(realPath(file))) throw new FormatError(file, "it includes itself");
  return decodeText(readBounded(file, MAX_CONFIG_BYTES))
    .split("\n")
    .flatMap((line, i) => {
      const text = line.replace(/#.*/s, "").trim();
      if (text === "") return [];
      const unset = [...text.matchAll(VARIABLE)].find(([, name]) => process.env[name] === undefined);
      const assignment = split(text.replace(VARIABLE, (_, name: string) => process.env[name] ?? ""));
      if (unset || !assignment) {
        warn(
          `${file}: line ${i + 1} is left out, as ${unset ? `${unset[1]} is not set` : 'it is not "key = value"'}`,
        );
        return [];
      }
      if (assignment.key === "config_file")
        return readAssignments(assignment.value, warn, [...open, realPath(file)]);
      return { ...assignment, source: `${file}: line ${i + 1}: ${assignment.key}` };
    });
}

const VARIABLE = /\$ENV\{([^}]+)\}/g;

function split(text: string): { key: string; value: string } | undefined {
  const at = text.indexOf("=");
  return at > 0 ? { key: text.slice(0, at).trim(), value: text.slice(at + 1).trim() } : undefined;
}
