import { TsgcovError } from "../../base/error.js";
import type { Unused } from "./flags.js";
import type { Host } from "./host.js";

/** One flag of a command line, or one key of a config file. */
export interface Entry<Setting extends string = string> {
  setting: Setting | Unused;
  /** False for `--no-…`, `= 0` and `= no`. */
  isOn: boolean;
  /** Empty where none was given. */
  value: string;
  /** For messages: the flag as it was spelled, or the key and its file. */
  source: string;
  /** The absolute folder that a relative path in the value starts from. */
  folder: string;
}

/** All that a call was told. Of two entries for one setting, the later counts. */
export class Settings<Setting extends string> {
  constructor(private readonly entries: readonly Entry<Setting>[]) {}

  /** The entries of a setting that may be repeated. */
  all(setting: Setting | Unused): Entry<Setting>[] {
    return this.entries.filter((entry) => entry.setting === setting && entry.isOn);
  }

  values(setting: Setting): string[] {
    return this.all(setting).map(({ value }) => value);
  }

  /** Undefined when the setting is absent or was turned off. */
  last(setting: Setting): Entry<Setting> | undefined {
    return this.isOn(setting) ? this.all(setting).at(-1) : undefined;
  }

  value(setting: Setting): string | undefined {
    return this.last(setting)?.value;
  }

  isOn(setting: Setting | Unused, byDefault = false): boolean {
    return this.entries.findLast((entry) => entry.setting === setting)?.isOn ?? byDefault;
  }

  /** A number from 0 to `highest`. */
  number(setting: Setting, highest = 100): number | undefined {
    const entry = this.last(setting);
    if (!entry) return undefined;
    const number = parseFloat(entry.value);
    if (/^(\d+\.?\d*|\.\d+)%?$/.test(entry.value) && number <= highest) return number;
    throw invalid(entry, `It must be a number from 0 to ${highest}.`);
  }

  /** Throws for a flag that is refused, and warns of those that have no effect. */
  checkUnused({ raw, warn }: Host): void {
    const named = (setting: Unused): string[] => [...new Set(this.all(setting).map(({ source }) => source))];
    const refused = named("refused");
    if (refused.length > 0) throw unsupported(refused.join(", "));
    for (const source of named("lacking")) warn(`${source} has no effect in tsgcov`);
    for (const source of raw ? named("byDefault") : []) warn(`${source} has no effect with TSGCOV_RAW set`);
  }
}

export function invalid({ source, value }: Entry, reason: string): TsgcovError {
  return new TsgcovError(`${source}: "${value}" is invalid. ${reason}`);
}

export function unsupported(what: string): TsgcovError {
  return new TsgcovError(
    `${what}: not supported by tsgcov, which stands in for this tool. Remove it, or call the real tool.`,
  );
}
