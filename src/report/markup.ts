/** By character code. */
const ENTITIES: (string | undefined)[] = [];
for (const [character, name] of Object.entries({ "&": "amp", "<": "lt", ">": "gt", '"': "quot" })) {
  ENTITIES[character.charCodeAt(0)] = `&${name};`;
}

/** Control characters and half surrogate pairs, which XML cannot hold even as references. */
const UNWRITABLE = /[^\t\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/** One line of valid Unicode: what has no glyph, such as a name's bytes that are not UTF-8, becomes U+FFFD. */
export function writable(text: string): string {
  return text.replace(UNWRITABLE, "\ufffd");
}

/** Text that stays text in HTML and XML, between tags or within double quotes. */
export function escapeMarkup(text: string): string {
  // A loop, as this runs on millions of short pieces of source, where starting a replacement costs the most.
  let escaped = "";
  let from = 0;
  let isAscii = true;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    const entity = code < ENTITIES.length ? ENTITIES[code] : undefined;
    if (entity) {
      escaped += text.slice(from, i) + entity;
      from = i + 1;
    } else if (code > 0x7e || (code < 0x20 && code !== 0x09)) isAscii = false;
  }
  escaped += text.slice(from);
  return isAscii ? escaped : writable(escaped);
}

export type Attributes = Record<string, string | number | boolean>;

/** Each with a space before it. */
export function attributes(values: Attributes): string {
  let text = "";
  for (const name in values) text += ` ${name}="${escapeMarkup(String(values[name]))}"`;
  return text;
}

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';
