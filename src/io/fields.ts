// Two-way descriptions of JSON values, so that what tsgcov writes and what it reads cannot drift apart.
import { FormatError } from "../base/error.js";
import { unknownName } from "../base/words.js";

/** A JSON value that is not what its place calls for. Its path is filled in on the way out. */
export class FieldError extends Error {
  constructor(
    reason: string,
    readonly path: (string | number)[] = [],
  ) {
    super(reason);
  }

  /** Such as `records[3].arcs[0].to`. */
  get place(): string {
    const steps = this.path.map((step) => (typeof step === "number" ? `[${step}]` : `.${step}`));
    return steps.join("").replace(/^\./, "");
  }
}

export interface Field<T> {
  /** Throws a `FieldError`. */
  read(json: unknown): T;
  /** Undefined leaves the field out. */
  write(value: T): unknown;
}

export type Fields<T> = { [Key in keyof T]-?: Field<T[Key]> };

function wrong(json: unknown, expected: string): never {
  if (json === undefined) throw new FieldError(`it is missing; it must be ${expected}`);
  const nested = Array.isArray(json) ? "an array" : "an object";
  const found = json && typeof json === "object" ? nested : JSON.stringify(json);
  throw new FieldError(`it must be ${expected}, not ${found.length > 40 ? `${found.slice(0, 40)}…` : found}`);
}

function within<T>(step: string | number, field: Field<T>, json: unknown): T {
  try {
    return field.read(json);
  } catch (error) {
    if (error instanceof FieldError) error.path.unshift(step);
    throw error;
  }
}

/** A value that JSON holds as it is. */
function plain<T>(expected: string, accepts: (json: unknown) => boolean): Field<T> {
  return { read: (json) => (accepts(json) ? (json as T) : wrong(json, expected)), write: (value) => value };
}

export function integer(least: number, most: number): Field<number> {
  const accepts = (json: unknown): boolean =>
    Number.isInteger(json) && Number(json) >= least && Number(json) <= most;
  return plain(`a whole number from ${least} to ${most}`, accepts);
}

export const word = integer(0, 2 ** 32 - 1);
export const flag = plain<boolean>("true or false", (json) => typeof json === "boolean");
export const text = plain<string>("a string", (json) => typeof json === "string");
export const nonEmptyText = checked(text, (value) => value === "" && "it must not be empty");

export function oneOf<const T>(...choices: T[]): Field<T> {
  const expected = choices.map((choice) => JSON.stringify(choice)).join(" or ");
  return plain(expected, (json) => choices.includes(json as T));
}

/** A string of digits, since most readers of JSON round a number above 2^53. Smaller ones may be numbers. */
export const counter: Field<bigint> = {
  read(json) {
    if (Number.isSafeInteger(json)) return BigInt(json as number);
    if (Number.isInteger(json))
      throw new FieldError("a count of 2^53 or more must be in quotes, to keep its digits");
    const value = typeof json === "string" && /^-?\d{1,20}$/.test(json) ? BigInt(json) : undefined;
    // A bit set may be given without a sign.
    if (value !== undefined && value >= -(2n ** 63n) && value < 2n ** 64n) return BigInt.asIntN(64, value);
    return wrong(json, "a whole number that fits in 64 bits");
  },
  write: String,
};

export const bytes: Field<Uint8Array> = {
  read: (json) =>
    typeof json === "string" && json.length % 2 === 0 && !/[^\da-f]/i.test(json)
      ? Buffer.from(json, "hex")
      : wrong(json, "a string of two hex digits for each byte"),
  write: (value) => Buffer.from(value).toString("hex"),
};

export function list<T>(item: Field<T>): Field<T[]> {
  return {
    read: (json) =>
      Array.isArray(json) ? json.map((entry, i) => within(i, item, entry)) : wrong(json, "an array"),
    write: (values) => values.map((value) => item.write(value)),
  };
}

/** A field that may be left out, and then is `fallback`. */
export function optional<T, F extends T | undefined>(field: Field<T>, fallback: F): Field<T | F> {
  return {
    read: (json) => (json === undefined ? fallback : field.read(json)),
    write: (value) => (value === undefined ? undefined : field.write(value)),
  };
}

export function nullable<T>(field: Field<T>): Field<T | null> {
  return {
    read: (json) => (json === null ? null : field.read(json)),
    write: (value) => (value === null ? null : field.write(value)),
  };
}

/** A field that the file has no place for. */
export function absent<T>(value: T, reason: string): Field<T> {
  return {
    read(json) {
      if (json !== undefined) throw new FieldError(reason);
      return value;
    },
    write: () => undefined,
  };
}

/** A field whose values must pass a further test. `fault` says what is wrong with one, if anything. */
export function checked<T>(field: Field<T>, fault: (value: T) => string | false): Field<T> {
  return {
    read(json) {
      const value = field.read(json);
      const reason = fault(value);
      if (reason) throw new FieldError(reason);
      return value;
    },
    write: (value) => field.write(value),
  };
}

/** Reads one field of an object, whatever others it has. */
export function member<T>(json: unknown, key: string, field: Field<T>): T {
  if (!json || typeof json !== "object" || Array.isArray(json)) wrong(json, "an object");
  return within(key, field, (json as Record<string, unknown>)[key]);
}

/** An object that may have other fields too, as in another tool's JSON. They are passed over. */
export function having<T>(fields: Fields<T>): Field<T> {
  const entries = Object.entries<Field<unknown>>(fields);
  return {
    read(json) {
      const value: Record<string, unknown> = {};
      for (const [key, field] of entries) value[key] = member(json, key, field);
      return value as T;
    },
    write(value) {
      const json: Record<string, unknown> = {};
      for (const [key, field] of entries) json[key] = field.write(value[key as keyof T]);
      return json;
    },
  };
}

/** An object with these fields and no others. */
export function object<T>(fields: Fields<T>): Field<T> {
  const known = having(fields);
  return {
    ...known,
    read(json) {
      // A misspelt name explains a missing field, so it is looked for first.
      const keys = json && typeof json === "object" && !Array.isArray(json) ? Object.keys(json) : [];
      const stray = keys.find((key) => !Object.hasOwn(fields, key))?.slice(0, 40);
      if (stray !== undefined)
        throw new FieldError(unknownName("field", stray, Object.keys(fields)), [stray]);
      return known.read(json);
    },
  };
}

/** Objects whose `kind` says which other fields they have. */
export function byKind<T extends { kind: string }>(kinds: {
  [Member in T as Member["kind"]]?: Fields<Omit<Member, "kind">>;
}): Field<T> {
  const kind = oneOf(...Object.keys(kinds));
  const forms = new Map(
    Object.entries(kinds).map(([name, fields]) => [
      name,
      object({ kind, ...(fields as object) }) as Field<unknown>,
    ]),
  );
  return {
    read: (json) => forms.get(member(json, "kind", kind))?.read(json) as T,
    write: (value) => forms.get(value.kind)?.write(value),
  };
}

/** Parses JSON and hands it to `read`. Bad syntax, and any `FieldError`, become a `FormatError` that says where. */
export function readJson<T>(source: string, file: string, read: (json: unknown) => T): T {
  try {
    return read(parse(source, file));
  } catch (error) {
    if (!(error instanceof FieldError)) throw error;
    throw new FormatError(file, `${error.place || "the document"}: ${error.message}`);
  }
}

function parse(source: string, file: string): unknown {
  try {
    return JSON.parse(source);
  } catch (error) {
    const lineAt = (position: string): string =>
      `on line ${source.slice(0, Number(position)).split("\n").length}`;
    const reason = (error as Error).message.replace(/at position (\d+).*/, (_, at: string) => lineAt(at));
    throw new FormatError(file, `not valid JSON: ${reason.replace(/\s+/g, " ")}`);
  }
}
