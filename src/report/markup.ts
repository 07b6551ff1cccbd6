/** Users' text within HTML and XML. */
const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** Control characters and half surrogate pairs, which XML cannot hold even as references. */
const UNWRITABLE = /[^\t\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/** One line of valid Unicode: what has no glyph, such as a name's bytes that are not UTF-8, becomes U+FFFD. */
export function writable(text: string): string {
  return text.replace(UNWRITABLE, "\ufffd");
}

/** Text that stays text in HTML and XML, between tags or within double quotes. */
export function escapeMarkup(text: string): string {
  // Most text is printable ASCII with none of the four signs.
  return /[^ !#-%'-;=?-~]/.test(text) ? writable(text).replace(/[&<>"]/g, (sign) => ENTITIES[sign]) : text;
}

export type Attributes = Record<string, string | number | boolean>;

/** Each with a space before it. */
export function attributes(values: Attributes): string {
  let text = "";
  for (const name in values) text += ` ${name}="${escapeMarkup(String(values[name]))}"`;
  return text;
}

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';
