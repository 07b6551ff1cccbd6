// A form says how the value of an attribute is stored. Section 7.5.6 of the DWARF 5 standard lists them.
import type { SectionCursor, DebugSections } from "./sections.js";

const ADDR = 0x01;
const BLOCK2 = 0x03;
const BLOCK4 = 0x04;
const STRING = 0x08;
const BLOCK = 0x09;
const BLOCK1 = 0x0a;
const STRP = 0x0e;
const REF_ADDR = 0x10;
const REF1 = 0x11;
const REF_UDATA = 0x15;
const INDIRECT = 0x16;
const EXPRLOC = 0x18;
const FLAG_PRESENT = 0x19;
const STRX = 0x1a;
const LINE_STRP = 0x1f;
export const IMPLICIT_CONST = 0x21;
const STRX1 = 0x25;
const STRX4 = 0x28;

/** Those without a name here are other constants (`data1` to `data16`), flags, references and indexes. */
const FORMS_BY_SIZE: [size: number, forms: number[]][] = [
  [0, [FLAG_PRESENT, IMPLICIT_CONST]],
  [1, [0x0b, 0x0c, REF1, STRX1, 0x29]],
  [2, [0x05, 0x12, 0x26, 0x2a]],
  [3, [0x27, 0x2b]],
  [4, [0x06, 0x13, 0x1c, STRX4, 0x2c]],
  [8, [0x07, 0x14, 0x20, 0x24]],
  [16, [0x1e]],
];
const FIXED_SIZES = new Map(FORMS_BY_SIZE.flatMap(([size, forms]) => forms.map((form) => [form, size])));
/** Offsets into other sections. Forms from 0x1f00 up are GNU's, for split and shared debug information. */
const OFFSET_FORMS = new Set([STRP, REF_ADDR, 0x17, 0x1d, LINE_STRP, 0x1f20, 0x1f21]);
/** Numbers in LEB128. */
const VARYING_FORMS = new Set([0x0d, 0x0f, REF_UDATA, STRX, 0x1b, 0x22, 0x23, 0x1f01, 0x1f02]);

/** What the values of one unit are read with. */
export interface DwarfUnit {
  sections: DebugSections;
  /** Where it starts in its section, which its references count from. */
  start: number;
  version: number;
  addressSize: number;
  offsetSize: number;
  /** Where its part of `.debug_str_offsets` starts. */
  stringsBase: number;
}

/** Undefined for a form whose values differ in size. */
export function sizeOf(form: number, unit: DwarfUnit): number | undefined {
  if (form === ADDR || (form === REF_ADDR && unit.version === 2)) return unit.addressSize;
  return OFFSET_FORMS.has(form) ? unit.offsetSize : FIXED_SIZES.get(form);
}

export function skipValue(cursor: SectionCursor, given: number, unit: DwarfUnit): void {
  const form = given === INDIRECT ? cursor.varying() : given;
  const size = sizeOf(form, unit);
  if (size !== undefined) cursor.skip(size);
  else if (form === STRING) cursor.skipText();
  else if (form === EXPRLOC || form === BLOCK) cursor.skip(cursor.varying());
  else if (VARYING_FORMS.has(form)) cursor.varying();
  else if (form === BLOCK1 || form === BLOCK2 || form === BLOCK4)
    cursor.skip(cursor.fixed(form === BLOCK1 ? 1 : form === BLOCK2 ? 2 : 4));
  else throw cursor.damage(`has a value of the unknown form 0x${form.toString(16)}`);
}

/** A constant, or an offset; that of a reference is from the start of its section. Undefined for any other value. */
export function readNumber(cursor: SectionCursor, form: number, unit: DwarfUnit): number | undefined {
  const base = form >= REF1 && form <= REF_UDATA ? unit.start : 0;
  const size = FIXED_SIZES.get(form);
  if (form === FLAG_PRESENT) return 1;
  if (size && size <= 8) return base + cursor.fixed(size);
  if (VARYING_FORMS.has(form)) return base + cursor.varying();
  if (OFFSET_FORMS.has(form) && sizeOf(form, unit) === cursor.offsetSize) return cursor.offset();
  return void skipValue(cursor, form, unit);
}

/** Undefined for a value that is no text, or whose text is in another file. */
export function readText(cursor: SectionCursor, form: number, unit: DwarfUnit): string | undefined {
  const textAt = (section: string, offset: number): string =>
    unit.sections.get(section).moveTo(offset).text();
  if (form === STRING) return cursor.text();
  if (form === STRP || form === LINE_STRP) return textAt(form === STRP ? "str" : "line_str", cursor.offset());
  if (form !== STRX && (form < STRX1 || form > STRX4)) return void skipValue(cursor, form, unit);
  const offsets = unit.sections.get("str_offsets");
  offsets.isDwarf64 = cursor.isDwarf64;
  return textAt(
    "str",
    offsets.moveTo(unit.stringsBase + readNumber(cursor, form, unit)! * unit.offsetSize).offset(),
  );
}
