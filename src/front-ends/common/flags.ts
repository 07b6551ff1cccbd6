/**
 * Another tool's flags, as a table from what each one sets to how it is spelled. The spellings of a setting are
 * separated by white space:
 *
 *     quiet|q        a switch with two names
 *     !no-external   a switch that turns its setting off
 *     title|t=       a flag that needs a value
 *     html=?         a flag that takes the next word as its value, unless that is a flag
 *     j=\d+          the same, but only where the next word matches this pattern
 */
import { TsgcovError } from "../../base/error.js";
import { unknownName } from "../../base/words.js";
import { flagsNamed } from "./command-line.js";

/** A flag that tsgcov does not act on has one of these as its setting, in every tool's table. */
export type Unused =
  /** Changes the look, or how gcov is run. Accepted in silence. */
  | "cosmetic"
  /** Asks for what tsgcov does anyway, unless it is to give gcov's own figures. */
  | "byDefault"
  /** Asks for something that tsgcov lacks, but leaves the figures alone. Accepted with a warning. */
  | "lacking"
  /** Would change the figures. An error. */
  | "refused";

export type FlagTable<Setting extends string> = Partial<Record<Setting | Unused, string>>;

export interface Flag<Setting extends string> {
  setting: Setting | Unused;
  names: string[];
  turnsOff: boolean;
  needsValue: boolean;
  /** For a flag whose value is optional: the next word is the value if it matches. */
  optionalValue?: RegExp;
}

const NOT_A_FLAG = /^(?!-.)/s;

export function flagsOf<Setting extends string>(...tables: FlagTable<Setting>[]): Flag<Setting>[] {
  const rows = tables.flatMap((table) => Object.entries(table) as [Setting | Unused, string][]);
  return rows.flatMap(([setting, spellings]) =>
    spellings.split(/\s+/).map((spelling) => {
      const [, off, names, value] = /^(!?)([^=]+)(?:=(.*))?$/.exec(spelling)!;
      const optionalValue = value === "?" ? NOT_A_FLAG : value ? new RegExp(`^(?:${value})$`) : undefined;
      return {
        setting,
        names: names.split("|"),
        turnsOff: off !== "",
        needsValue: value === "",
        optionalValue,
      };
    }),
  );
}

export function takesValue({ needsValue, optionalValue }: Flag<string>): boolean {
  return needsValue || optionalValue !== undefined;
}

/** The flag of this name, or the only one whose name starts so. */
export function findFlag<Setting extends string>(
  name: string,
  flags: readonly Flag<Setting>[],
): Flag<Setting> {
  const matches = flagsNamed(name, flags, ({ names }) => names);
  if (matches.length === 1) return matches[0];
  if (matches.length > 1) {
    const candidates = matches.map(({ names }) => `--${names[0]}`).join(", ");
    throw new TsgcovError(`the option --${name} is ambiguous: it could be ${candidates}`);
  }
  throw new TsgcovError(unknownFlag("option", `--${name}`, flags, "--"));
}

/** A message for an unknown name, with the nearest known one. The lists are too long to print whole. */
export function unknownFlag(what: string, name: string, flags: readonly Flag<string>[], prefix = ""): string {
  const known = flags.flatMap(({ names }) => names).map((each) => prefix + each);
  return unknownName(what, name, known).replace(/ Choose from: [^"]*$/, "");
}
