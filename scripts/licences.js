import { readdirSync, readFileSync } from "node:fs";

/** The licences of the packages that these files belong to. */
export function licencesOf(files) {
  const folders = new Set(files.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  return [...folders].sort().map(licenceOf).join("");
}

function licenceOf(folder) {
  const { name, version, license, author } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const texts = readdirSync(folder)
    .filter((file) => /^licen[cs]e/i.test(file))
    .map((file) => readFileSync(`${folder}/${file}`, "utf8"));
  if (texts.length === 0 && !license) throw new Error(`${name} has no licence, so it cannot be bundled`);
  const stated = `By ${author?.name ?? author ?? "its authors"}, under the ${license} licence, whose text the package lacks.`;
  return section(`${name} ${version}`, texts.join("\n") || stated);
}

export function section(title, text) {
  return `${title}\n${"=".repeat(title.length)}\n\n${text.trim()}\n\n\n`;
}
