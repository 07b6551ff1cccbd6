// tsgcov.toml. Each key goes through the parser of its flag, so the two cannot differ.
import { type Command, InvalidArgumentError, type Option } from "commander";
import { FormatError } from "../../base/error.js";
import { unknownName } from "../../base/words.js";
import { meansDiffFile } from "../../git/diff-file.js";
import { dirname, resolve } from "../../io/paths.js";
import { isFile } from "../../io/read.js";
import { readToml } from "../../io/toml.js";
import { note } from "../print.js";
import { checkTrust } from "./config-trust.js";
import type { Config } from "./find-config.js";

/** A file without a `version` is of version 1. */
const CONFIG_VERSION = 1;
/** The one key that is no flag of `report`, but of `run` and `tests`. */
const IGNORE_KEY = "ignore";

/**
 * Gives each flag of a parsed command that the command line left out the value that a config file has for it.
 * `only` names the keys that the command has use for, where that is not all.
 */
export function applyConfig(command: Command, config: Config, only?: readonly string[]): void {
  const { path } = config;
  note(`the config is ${path}`);
  const settings = settingsIn(path);
  const applied = new Map<string, unknown>();
  const options = new Map(
    command.options
      .filter((option) => option.attributeName() !== "config")
      .map((option) => [option.name(), option]),
  );
  for (const [key, setting] of Object.entries(settings)) {
    if (key === IGNORE_KEY) continue;
    const option = options.get(key);
    if (!option) throw new FormatError(path, unknownName("key", key, [...options.keys(), IGNORE_KEY]));
    try {
      const value = valueOf(option, setting, dirname(resolve(path)));
      if (command.getOptionValueSource(option.attributeName()) === "cli" || only?.includes(key) === false)
        continue;
      command.setOptionValueWithSource(option.attributeName(), value, "config");
      applied.set(key, value);
    } catch (error) {
      throw error instanceof InvalidArgumentError
        ? new FormatError(path, `${key} is invalid. ${error.message}`)
        : error;
    }
  }
  checkTrust(config, applied);
}

/** The globs of `ignore`. It can keep tests from running, so it needs the same trust as a filter. */
export function ignoreGlobsOf(config: Config): string[] {
  const globs = [settingsIn(config.path)[IGNORE_KEY] ?? []].flat();
  if (!globs.every((glob) => typeof glob === "string"))
    throw new FormatError(config.path, `${IGNORE_KEY} is invalid. It must be a string, or a list of them.`);
  if (globs.length > 0) checkTrust(config, new Map([[IGNORE_KEY, globs]]));
  return globs;
}

function settingsIn(path: string): Record<string, unknown> {
  const { version = CONFIG_VERSION, ...settings } = readToml(path);
  checkVersion(version, path);
  return settings;
}

function checkVersion(version: unknown, path: string): void {
  const number = typeof version === "string" || typeof version === "number" ? Number(version) : NaN;
  if (number === CONFIG_VERSION) return;
  const advice = number > CONFIG_VERSION ? "so upgrade it" : `so write version = ${CONFIG_VERSION}`;
  throw new FormatError(
    path,
    `version ${JSON.stringify(version)}; this tsgcov reads version ${CONFIG_VERSION}, ${advice}`,
  );
}

function valueOf(option: Option, setting: unknown, folder: string): unknown {
  if (!option.required && !(option.optional && typeof setting !== "boolean")) {
    if (typeof setting !== "boolean") throw new InvalidArgumentError("It must be true or false.");
    return option.negate ? !setting : setting;
  }
  // commander does not mark the flags that may be repeated, so their help is what says it.
  const isRepeatable = option.description.includes("repeatable");
  const items: unknown[] = Array.isArray(setting) && isRepeatable ? setting : [setting];
  return items.reduce((earlier, item) => {
    if (typeof item !== "string" && typeof item !== "number") {
      throw new InvalidArgumentError(
        `It must be a string or a number${isRepeatable ? ", or a list of them" : ""}.`,
      );
    }
    const text = fromFolder(option.name(), String(item), folder);
    return option.parseArg ? option.parseArg(text, earlier) : text;
  }, undefined);
}

/** Paths in a config start from its folder, wherever the command is run. */
function fromFolder(key: string, value: string, folder: string): string {
  if (["root", "output-dir", "baseline"].includes(key)) return resolve(folder, value);
  if (["format", "path-map"].includes(key))
    return value.replace(/=(?!-$)(.+)$/s, (_, path: string) => `=${resolve(folder, path)}`);
  // A plugin may also be a package, and a diff a git ref.
  const file = resolve(folder, value);
  if (key === "plugin") return isFile(file) ? file : value;
  return key === "diff" && isFile(file) && meansDiffFile(value, file, folder) ? file : value;
}
