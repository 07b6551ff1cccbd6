// What a bundler must read in place of some modules. esbuild and Bun take plugins of the same form.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";

const INSTALLATION = JSON.stringify(resolve("src/io/installation.ts"));

/** `installation` is the text of the module that stands for src/io/installation.ts. */
export function substitutes(installation) {
  const setup = (plugin) => {
    const substitute = (filter, contentsOf) =>
      plugin.onLoad({ filter }, ({ path }) => ({ contents: contentsOf(path), loader: "js" }));
    substitute(/src.io.installation\.ts$/, () => installation);
    substitute(/istanbul-reports.index\.js$/, (path) => istanbulEntry(dirname(path)));
    substitute(/istanbul-reports.lib.html(-spa)?.index\.js$/, istanbulPages);
  };
  return { name: "substitutes", setup };
}

/** istanbul loads a reporter by a computed path, which a bundler cannot follow. */
function istanbulEntry(folder) {
  const reporters = readdirSync(`${folder}/lib`).map((name) => `"${name}": () => require("./lib/${name}")`);
  return `const reporters = { ${reporters.join(", ")} };
    exports.create = (name, options) => new (reporters[name]())(options);`;
}

/** These reporters copy the style sheets and scripts that lie beside them. */
function istanbulPages(path) {
  const name = path.split(/[\\/]/).at(-2);
  const manifest = `require(${INSTALLATION}).dependencyFile("istanbul-reports/package.json")`;
  return replaced(path, "path.resolve(__dirname", `path.resolve(${manifest}, "../lib/${name}"`);
}

function replaced(path, old, replacement) {
  const text = readFileSync(path, "utf8");
  if (!text.includes(old)) throw new Error(`${path} no longer holds ${old}`);
  return text.replaceAll(old, () => replacement);
}
