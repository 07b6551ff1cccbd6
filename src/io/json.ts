import { FormatError } from "../wire/error.js";

/** A value in a JSON file. Each way of reading it checks its type, and names a wrong one by its path. */
export class JsonValue {
  private constructor(
    readonly value: unknown,
    private readonly file: string,
    private readonly parent?: JsonValue,
    private readonly step?: string | number,
  ) {}

  static parse(text: string, file: string): JsonValue {
    try {
      return new JsonValue(JSON.parse(text), file);
    } catch (error) {
      throw new FormatError(file, `not valid JSON: ${(error as Error).message.replace(/\s+/g, " ")}`);
    }
  }

  private get path(): string {
    if (!this.parent) return "";
    return this.parent.path + (typeof this.step === "number" ? `[${this.step}]` : `.${this.step}`);
  }

  fail(expected: string): never {
    const state = this.value === undefined ? "is missing; it must be" : "must be";
    throw new FormatError(
      this.file,
      `${this.path.replace(/^\./, "") || "the document"} ${state} ${expected}`,
    );
  }

  field(name: string): JsonValue {
    const { value } = this;
    if (typeof value !== "object" || value === null || Array.isArray(value)) this.fail("an object");
    return new JsonValue(
      Object.hasOwn(value, name) ? (value as Record<string, unknown>)[name] : undefined,
      this.file,
      this,
      name,
    );
  }

  list<T>(read: (item: JsonValue) => T): T[] {
    if (!Array.isArray(this.value)) this.fail("a list");
    return this.value.map((item, index) => read(new JsonValue(item, this.file, this, index)));
  }

  string(): string {
    return typeof this.value === "string" ? this.value : this.fail("a string");
  }

  boolean(): boolean {
    return typeof this.value === "boolean" ? this.value : this.fail("true or false");
  }

  /** From 0 to `most`; by default, what a 32-bit word holds. */
  whole(most = 2 ** 32 - 1): number {
    const { value } = this;
    return typeof value === "number" && Number.isInteger(value) && value >= 0 && value <= most
      ? value
      : this.fail(`a whole number from 0 to ${most}`);
  }
}
