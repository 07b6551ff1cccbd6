/** Reads gcovr.cfg, gcovr.toml, or the `[tool.gcovr]` table of pyproject.toml. */
import { FormatError } from "../../base/error.js";
import { MAX_CONFIG_BYTES } from "../../base/limits.js";
import { readBounded } from "../../io/bounded.js";
import { basename, dirname, join, resolve } from "../../io/paths.js";
import { isFile } from "../../io/read.js";
import { decodeText } from "../../io/text.js";
import { flagsOf, takesValue, unknownFlag } from "../common/flags.js";
import { type Entry, invalid, type Settings } from "../common/settings.js";
import { FLAGS, KEYS, type GcovrSetting } from "./flags.js";

interface ConfigLine {
  key: string;
  value: string;
  /** As "line 3: ", where that is known. */
  place: string;
}

const DEFAULT_NAMES = ["gcovr.cfg", "gcovr.toml", "pyproject.toml"];

/** The entries of the file that `--config` names, or else of the first of the usual files in the root. */
export async function readConfig(commandLine: Settings<GcovrSetting>): Promise<Entry<GcovrSetting>[]> {
  const inRoot = DEFAULT_NAMES.map((name) => join(commandLine.value("root") ?? ".", name));
  const file = commandLine.value("config") ?? inRoot.find(isFile);
  if (file === undefined) return [];
  const keys = flagsOf<GcovrSetting>(KEYS, FLAGS);
  const folder = dirname(resolve(file));
  const assignments = /\.toml$/i.test(file) ? await tomlAssignments(file) : cfgAssignments(file);
  return assignments.map(({ key, value, place }) => {
    const flag = keys.find(({ names }) => key.length > 1 && names.includes(key));
    if (!flag) throw new FormatError(file, place + unknownFlag("key", key, keys));
    const entry = { setting: flag.setting, isOn: true, value, source: `${file}: ${place}${key}`, folder };
    if (!flag.needsValue && (value === "yes" || value === "no"))
      return { ...entry, isOn: (value === "yes") !== flag.turnsOff, value: "" };
    if (!takesValue(flag)) throw invalid(entry, 'It must be "yes" or "no".');
    return entry;
  });
}

function cfgAssignments(file: string): ConfigLine[] {
  return decodeText(readBounded(file, MAX_CONFIG_BYTES))
    .split("\n")
    .flatMap((line, i) => {
      const text = line.replace(/(^|\s)#.*/s, "").trim();
      if (text === "") return [];
      const place = `line ${i + 1}: `;
      const [, key, value] = /^([\w-]+)\s*=\s*(.*)$/s.exec(text) ?? [];
      if (key === undefined) throw new FormatError(file, `${place}it is not "key = value"`);
      // Taken as plain text, these would make a filter that matches nothing. gcovr refuses them too.
      if (/^["']|\$[\w{(]|\s;/.test(value))
        throw new FormatError(
          file,
          `${place}a value cannot have quotes around it, a variable, or a ; comment`,
        );
      return { key, value, place };
    });
}

async function tomlAssignments(file: string): Promise<ConfigLine[]> {
  const { readToml } = await import("../../io/toml.js");
  const whole = readToml(file) as { tool?: { gcovr?: object } };
  const table = basename(file) === "pyproject.toml" ? (whole.tool?.gcovr ?? {}) : whole;
  return Object.entries(table).flatMap(([key, setting]) =>
    [setting].flat().map((item: unknown) => {
      if (typeof item === "boolean") return { key, value: item ? "yes" : "no", place: "" };
      if (typeof item === "string" || typeof item === "number")
        return { key, value: String(item), place: "" };
      throw new FormatError(file, `${key} must be a string, a number, true or false, or a list of them`);
    }),
  );
}
