/** Text that is safe to show: without control characters, and without bytes that are not UTF-8. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}]/gu, "?");
}

export function shortened(text: string, length: number): string {
  if (text.length <= length) return text;
  return `${[...text].slice(0, length - 1).join("")}…`;
}
