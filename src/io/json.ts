// Parses JSON and checks its shape with valibot, so that a wrong field is named by its path.
import * as v from "valibot";
import { COMMA, OPEN_BRACE, OPEN_BRACKET } from "../base/ascii.js";
import { FormatError } from "../base/error.js";
import { MAX_JSON_VALUES } from "../base/limits.js";
import { cutTo, unknownName } from "../base/words.js";

/** The characters of a wrong key or value that a message shows. */
const MOST_QUOTED = 40;

/** What a JSON value must be like to be read as a `T`. */
export type Schema<T> = v.GenericSchema<unknown, T>;

/** A JSON value that is not what its place calls for. `readJson` adds the file's name. */
export class FieldError extends Error {
  constructor(
    reason: string,
    readonly path: readonly unknown[] = [],
  ) {
    super(reason);
  }

  /** Such as `records[3].arcs[0].to`. */
  get place(): string {
    const steps = this.path.map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`));
    return steps.join("").replace(/^\./, "");
  }
}

/** Parses JSON and hands it to `read`. Bad syntax, and any `FieldError`, become a `FormatError` that says where. */
export function readJson<T>(source: string, file: string, read: (json: unknown) => T): T {
  return checkingJson(file, () => read(parseJson(source, file)));
}

/** The result of `read`, whose `FieldError` becomes a `FormatError`. */
export function checkingJson<T>(file: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof FieldError)) throw error;
    throw new FormatError(file, `${error.place || "the document"}: ${error.message}`);
  }
}

/** `source` may be a part of the file, which starts on `firstLine`. Throws a `FormatError`. */
export function parseJson(source: string, file: string, firstLine = 1): unknown {
  if (source.length > MAX_JSON_VALUES && hasTooManyValues(source))
    throw new FormatError(file, `it has more than the limit of ${MAX_JSON_VALUES} JSON values in one piece`);
  try {
    return JSON.parse(source);
  } catch (error) {
    const lineAt = (position: string): string =>
      `on line ${firstLine + source.slice(0, Number(position)).replace(/[^\n]+/g, "").length}`;
    const reason = (error as Error).message.replace(/at position (\d+).*/, (_, at: string) => lineAt(at));
    throw new FormatError(file, `not valid JSON: ${reason.replace(/\s+/g, " ")}`);
  }
}

/** Every value but the first follows a comma or a bracket. Those within strings are too few to matter. */
function hasTooManyValues(source: string): boolean {
  let values = 0;
  for (let at = 0; at < source.length; at++) {
    const code = source.charCodeAt(at);
    if ((code === COMMA || code === OPEN_BRACKET || code === OPEN_BRACE) && ++values > MAX_JSON_VALUES)
      return true;
  }
  return false;
}

/** The value as the schema reads it. Throws a `FieldError` for the first thing that is wrong. */
export function shaped<T>(schema: Schema<T>, json: unknown): T {
  const { success, output, issues } = v.safeParse(schema, json, { abortEarly: true, message: describe });
  if (success) return output;
  const [{ message, path = [] }] = issues;
  throw new FieldError(
    message,
    path.map(({ key }) => (typeof key === "string" ? key.slice(0, MOST_QUOTED) : key)),
  );
}

const TYPE_WORDS: Record<string, string> = {
  Array: "an array",
  Object: "an object",
  boolean: "true or false",
  number: "a number",
  string: "a string",
};

function describe(issue: v.BaseIssue<unknown>): string {
  const expected = issue.expected ?? "something else";
  return mustBe(TYPE_WORDS[expected] ?? expected.replace(/^\((.*)\)$/, "$1").replaceAll(" | ", " or "))(
    issue,
  );
}

/** A schema's message, such as "it must be a string, not 7". */
export function mustBe(expected: string): (issue: v.BaseIssue<unknown>) => string {
  return ({ input, received }) => {
    if (input === undefined) return "it is missing";
    const found = TYPE_WORDS[received] ?? received;
    return `it must be ${expected}, not ${cutTo(found, MOST_QUOTED)}`;
  };
}

export function wholeNumber(least: number, most: number): Schema<number> {
  return v.custom<number>(
    (json) => Number.isInteger(json) && (json as number) >= least && (json as number) <= most,
    mustBe(`a whole number from ${least} to ${most}`),
  );
}

/** A number of 32 bits, such as a line's. */
export const word = wholeNumber(0, 2 ** 32 - 1);

/** An object with these fields and no others. `v.object` is the one that passes over others. */
export function exactly<const Entries extends v.ObjectEntries>(
  entries: Entries,
): v.StrictObjectSchema<Entries, v.ErrorMessage<v.StrictObjectIssue>> {
  return v.strictObject(entries, (issue) =>
    issue.expected === "never"
      ? unknownName("field", String(issue.input).slice(0, MOST_QUOTED), Object.keys(entries))
      : describe(issue),
  );
}
