// Bundles the command line, with its workers and its libraries, into the one script that bin/ and the
// executables run. Loading hundreds of ES modules would take longer than reporting on a small project does.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { build } from "esbuild";
import { licencesOf, section } from "./licences.js";

const FOLDER = "dist/bundle";

/** The bundle's exports. `src/io/start-worker.ts` has the rule for a worker's name. */
function entry() {
  const workers = readdirSync("src", { recursive: true })
    .map((path) => path.replaceAll("\\", "/"))
    .filter((path) => path.endsWith("worker.ts") && path !== "io/start-worker.ts")
    .sort()
    .map((path) => `"${path.slice(0, -".ts".length)}": () => import("./src/${path}")`);
  return `export { main, gcovMain } from "./src/cli/main.ts";
    export const workers = { ${workers.join(", ")} };`;
}

/** istanbul loads a reporter by a computed path, which a bundler cannot follow. */
function istanbulEntry(folder) {
  const reporters = readdirSync(`${folder}/lib`).map((name) => `"${name}": () => require("./lib/${name}")`);
  return `const reporters = { ${reporters.join(", ")} };
    exports.create = (name, options) => new (reporters[name]())(options);`;
}

const substitutes = {
  name: "substitutes",
  setup(plugin) {
    const substitute = (filter, contentsOf) =>
      plugin.onLoad({ filter }, ({ path }) => ({ contents: contentsOf(path) }));
    substitute(
      /src.io.installation\.ts$/,
      () =>
        "export const { packageFile, dependencyFile, ownCommand, workerScript, importModule } = installation;",
    );
    substitute(/istanbul-reports.index\.js$/, (path) => istanbulEntry(dirname(path)));
    // These two reporters copy the style sheets and scripts that lie beside them.
    substitute(/istanbul-reports.lib.html(-spa)?.index\.js$/, (path) => {
      const name = path.split(/[\\/]/).at(-2);
      const folder = `installation.dependencyFile("istanbul-reports/package.json"), "../lib/${name}"`;
      return readFileSync(path, "utf8").replaceAll("path.resolve(__dirname", `path.resolve(${folder}`);
    });
    // commander loads this for a feature that tsgcov does not use, and it brings the network modules with it.
    plugin.onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      /node_modules.commander/.test(importer) ? { path, namespace: "unused" } : undefined,
    );
    plugin.onLoad({ filter: /./, namespace: "unused" }, () => ({ contents: "" }));
  },
};

rmSync(FOLDER, { recursive: true, force: true });
const { metafile } = await build({
  stdin: { contents: entry(), resolveDir: "." },
  outfile: `${FOLDER}/tsgcov.cjs`,
  bundle: true,
  platform: "node",
  target: "node20",
  plugins: [substitutes],
  supported: { "dynamic-import": false },
  // The bundle is a function, which its launcher calls with what src/io/installation.ts would export.
  banner: { js: `module.exports = function (installation) { "use strict"; const module = {};` },
  footer: { js: "return module.exports; };" },
  minifyWhitespace: true,
  // This puts the values of constants in their places, which V8 would otherwise look up at each use.
  minifySyntax: true,
  lineLimit: 200,
  legalComments: "none",
  metafile: true,
  logLevel: "warning",
  logOverride: { "empty-import-meta": "error" },
});
const licences =
  section("tsgcov", readFileSync("LICENSE", "utf8")) + licencesOf(Object.keys(metafile.inputs));
writeFileSync(`${FOLDER}/LICENSES.txt`, licences);

await import("./store-code.js");
