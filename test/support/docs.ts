import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { PROJECT } from "./cli.js";

export const PAGES = [
  "README.md",
  "CHANGELOG.md",
  ...readdirSync(join(PROJECT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

/** The fenced blocks of one language in a page, each with the heading above it. */
export function codeBlocks(page, language) {
  const text = readFileSync(join(PROJECT, page), "utf8");
  return [...text.matchAll(/^```(\w+)\n(.*?)^```$/gms)]
    .filter(([, fence]) => fence === language)
    .map(({ 2: code, index }) => ({
      code,
      heading: text
        .slice(0, index)
        .match(/^##+ .*/gm)
        ?.at(-1)
        .replace(/^#+ /, ""),
    }));
}
