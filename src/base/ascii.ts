// The bytes that readers and writers of text compare with.
export const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;
export const SPACE = 0x20;
export const QUOTE = 0x22;
export const COMMA = 0x2c;
export const DASH = 0x2d;
export const ZERO = 0x30;
export const COLON = 0x3a;
export const UPPER_A = 0x41;
export const UPPER_U = 0x55;
export const UPPER_Z = 0x5a;
export const OPEN_LIST = 0x5b;
export const BACKSLASH = 0x5c;
export const CLOSE_LIST = 0x5d;
export const LOWER_E = 0x65;
export const LOWER_F = 0x66;
export const LOWER_N = 0x6e;
export const LOWER_T = 0x74;
export const OPEN_OBJECT = 0x7b;
export const CLOSE_OBJECT = 0x7d;

/** A decimal number of up to this many digits is exact as a JavaScript number. */
export const EXACT_DIGITS = 15;
