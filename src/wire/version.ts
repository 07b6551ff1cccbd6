/** The version word of a notes or counts file. */
export interface Version {
  /** The four characters, such as `B22*`. */
  text: string;
  major: number;
  minor: number;
  /** The layout to read it with, as an ordered value: 407 for GCC 4.7, 1202 for 12.2. */
  level: number;
}

export const GCC_4_7 = 407;
export const GCC_4_8 = 408;
export const GCC_4_9 = 409;
export const GCC_5 = 500;
export const GCC_7 = 700;
export const GCC_8 = 800;
export const GCC_9 = 900;
export const GCC_10 = 1000;
export const GCC_11 = 1100;
export const GCC_12 = 1200;
export const GCC_13 = 1300;
export const GCC_14 = 1400;
export const GCC_15 = 1500;
export const GCC_16 = 1600;

/** Files from a later GCC are read with this one's layout. */
export const NEWEST_MAJOR = 16;

/** `409*` is 4.9. A leading letter counts tens of the major version: `A93*` is 9.3, `B22*` is 12.2. */
export function parseVersion(text: string): Version | undefined {
  if (!/^[3-9A-Z]\d\d[ -~]$/.test(text)) return undefined;
  const lettered = text[0] >= "A";
  const major = lettered ? (text.charCodeAt(0) - 65) * 10 + Number(text[1]) : Number(text[0]);
  const minor = Number(text.slice(lettered ? 2 : 1, 3));
  return { text, major, minor, level: Math.min(major, NEWEST_MAJOR) * 100 + minor };
}

/** Up to GCC 11, lengths count words and strings are padded to one. Since then they count bytes. */
export function lengthUnit(version: Version): number {
  return version.level >= GCC_12 ? 1 : 4;
}
