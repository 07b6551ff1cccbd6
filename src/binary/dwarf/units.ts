// DWARF describes each source that was compiled as a unit: a tree of entries, each with a tag and attributes.
import { IMPLICIT_CONST, readNumber, readText, sizeOf, skipValue, type DwarfUnit } from "./forms.js";
import type { SectionCursor, DebugSections } from "./sections.js";

/** The attributes that we read, by their codes. */
const NUMBERS = new Map<number, keyof NumberAttributes>([
  [0x01, "sibling"],
  [0x0b, "byteSize"],
  [0x10, "lineTable"],
  [0x13, "language"],
  [0x3a, "file"],
  [0x3b, "line"],
  [0x3c, "isDeclaration"],
  [0x47, "specification"],
  [0x49, "type"],
  [0x72, "stringsBase"],
]);
const TEXTS = new Map<number, keyof Texts>([
  [0x03, "name"],
  [0x1b, "folder"],
  [0x76, "splitFile"],
  [0x2130, "splitFile"],
]);

type NumberAttributes = Partial<
  Record<
    | "sibling"
    | "byteSize"
    | "lineTable"
    | "language"
    | "file"
    | "line"
    | "isDeclaration"
    | "specification"
    | "type"
    | "stringsBase",
    number
  >
>;
type Texts = Partial<Record<"name" | "folder" | "splitFile", string>>;
export type EntryAttributes = NumberAttributes & Texts;

/** What all entries with one code have in common. */
export interface Abbreviation {
  tag: number;
  hasChildren: boolean;
  attributes: { code: number; form: number; constant: number }[];
  /** The bytes of all its values, where that is always the same. */
  size: number | undefined;
}

/** Of one entry; compilers write some twenty. Some values take no bytes, so the size of a file does not bound them. */
const MAX_ATTRIBUTES = 256;
const UT_TYPE = 2;
const UT_SKELETON = 4;

/** One unit, whose entries are read in order with `next`. Its methods throw a `FormatError`. */
export class UnitReader implements DwarfUnit {
  readonly start: number;
  readonly end: number;
  readonly version: number;
  readonly addressSize: number;
  readonly offsetSize: number;
  stringsBase = 0;
  /** The attributes of its first entry, which stands for the unit itself. */
  readonly head: EntryAttributes;
  /** Where the entry that `next` gave starts. */
  entryStart = 0;
  private readonly abbreviations = new Map<number, Abbreviation>();
  /** Where the abbreviations that have not been needed yet start. */
  private unread: number;

  constructor(
    readonly sections: DebugSections,
    private readonly cursor: SectionCursor,
    isTypeSection: boolean,
  ) {
    this.start = cursor.at;
    this.end = cursor.unitEnd();
    this.offsetSize = cursor.offsetSize;
    this.version = cursor.fixed(2);
    if (this.version < 2 || this.version > 5)
      throw cursor.damage(`is of version ${this.version}, and not 2 to 5`);
    let kind = isTypeSection ? UT_TYPE : 0;
    if (this.version === 5)
      [kind, this.addressSize, this.unread] = [cursor.fixed(1), cursor.fixed(1), cursor.offset()];
    else [this.unread, this.addressSize] = [cursor.offset(), cursor.fixed(1)];
    // The header of a type unit goes on with a signature and the offset of its type, and that of a skeleton with an id.
    cursor.skip(kind === UT_TYPE ? 8 + this.offsetSize : kind === UT_SKELETON ? 8 : 0);
    const first = this.next();
    if (!first) throw cursor.damage("has an empty unit");
    // The first entry is read twice, as the attribute that says where the unit's strings start may follow its name.
    const valuesAt = cursor.at;
    this.stringsBase = this.read(first, false).stringsBase ?? 0;
    cursor.moveTo(valuesAt);
    this.head = this.read(first);
  }

  get isAtEnd(): boolean {
    return this.cursor.at >= this.end;
  }

  /** Starts on the next entry, whose values must then be read or skipped. Undefined ends a list of children. */
  next(): Abbreviation | undefined {
    this.entryStart = this.cursor.at;
    const code = this.cursor.varying();
    return code === 0 ? undefined : (this.abbreviations.get(code) ?? this.readAbbreviationsUpTo(code));
  }

  read({ attributes }: Abbreviation, withTexts = true): EntryAttributes {
    const { cursor } = this;
    const values: EntryAttributes = {};
    for (const { code, form, constant } of attributes) {
      const [number, text] = [NUMBERS.get(code), withTexts && TEXTS.get(code)];
      // Before version 4, an offset has the form of a constant.
      if (number === "lineTable") values[number] = cursor.offset();
      else if (number) values[number] = form === IMPLICIT_CONST ? constant : readNumber(cursor, form, this);
      else if (text) values[text] = readText(cursor, form, this);
      else skipValue(cursor, form, this);
    }
    return values;
  }

  /** Passes over the values of an entry, and over all its children. */
  skipTree(root: Abbreviation): void {
    let depth = 0;
    for (let entry: Abbreviation | undefined = root; ; entry = this.next()) {
      if (!entry) depth--;
      else if (entry.hasChildren) depth += this.skipToSibling(entry) ? 0 : 1;
      else if (entry.size !== undefined) this.cursor.skip(entry.size);
      else for (const { form } of entry.attributes) skipValue(this.cursor, form, this);
      if (depth === 0 || this.isAtEnd) return;
    }
  }

  /**
   * GCC says where an entry's next sibling starts. False, with only the entry's values passed, where that is not said.
   */
  private skipToSibling(entry: Abbreviation): boolean {
    let sibling = 0;
    for (const { code, form } of entry.attributes) {
      if (NUMBERS.get(code) === "sibling") sibling = readNumber(this.cursor, form, this) ?? 0;
      else skipValue(this.cursor, form, this);
    }
    const isAhead = sibling > this.cursor.at && sibling <= this.end;
    if (isAhead) this.cursor.moveTo(sibling);
    return isAhead;
  }

  private readAbbreviationsUpTo(wanted: number): Abbreviation {
    const table = this.sections.get("abbrev").moveTo(this.unread);
    for (let code = table.varying(); code !== 0; code = table.varying()) {
      const entry: Abbreviation = {
        tag: table.varying(),
        hasChildren: table.fixed(1) !== 0,
        attributes: [],
        size: 0,
      };
      for (;;) {
        const [name, form] = [table.varying(), table.varying()];
        if (name === 0) break;
        if (entry.attributes.length === MAX_ATTRIBUTES)
          throw table.damage(`has an entry of more than ${MAX_ATTRIBUTES} attributes`);
        entry.attributes.push({ code: name, form, constant: form === IMPLICIT_CONST ? table.varying() : 0 });
        const size = sizeOf(form, this);
        entry.size = size === undefined || entry.size === undefined ? undefined : entry.size + size;
      }
      this.abbreviations.set(code, entry);
      this.unread = table.at;
      if (code === wanted) return entry;
    }
    throw this.cursor.damage(`has an entry of the unknown code ${wanted}`);
  }
}

/** The units of a binary. Each holds only until the next is asked for. */
export function* unitsIn(sections: DebugSections): Generator<UnitReader> {
  for (const name of ["info", "types"]) {
    for (const cursor of sections.all(name)) {
      while (cursor.at < cursor.bytes.length) {
        const unit = new UnitReader(sections, cursor, name === "types");
        yield unit;
        cursor.moveTo(unit.end);
      }
    }
  }
}
