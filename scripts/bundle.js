// Bundles the command line into the scripts that bin/load.js runs, and stores V8's compiled code for them.
// Loading a hundred ES modules would take longer than reporting on a small project does.
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import v8 from "node:v8";
import { build } from "esbuild";

// As deep as the folders of src/, so that their relative URLs hold.
const FOLDER = "dist/bundle";

/** What the usual report loads, and all that those packages need. The rest are installed beside tsgcov. */
const BUNDLED = ["commander", "fastest-levenshtein", "picocolors", "string-width"];

const boundaries = {
  name: "boundaries",
  setup(plugin) {
    plugin.onResolve({ filter: /^[^./]/ }, ({ path, importer }) => {
      // commander loads this for a feature that tsgcov does not use, and it brings the network modules with it.
      if (path === "node:child_process" && importer.includes("node_modules/commander"))
        return { path, namespace: "unused" };
      const isBundled =
        BUNDLED.includes(path) || (importer.includes("node_modules") && !path.startsWith("node:"));
      return isBundled ? undefined : { path, external: true };
    });
    plugin.onLoad({ filter: /./, namespace: "unused" }, () => ({ contents: "" }));
    plugin.onLoad({ filter: /src.io.import\.ts$/ }, () => ({
      contents: "export const importModule = launcherImport, requirePackage = launcherRequire;",
    }));
  },
};

const reportAlone = {
  name: "report alone",
  setup: (plugin) =>
    plugin.onLoad({ filter: /cli.commands.[\w-]+\.ts$/ }, ({ path }) =>
      path.endsWith("report.ts") ? undefined : { contents: "" },
    ),
};

function bundle(name, plugins) {
  return build({
    entryPoints: ["./src/cli/main.ts"],
    outfile: `${FOLDER}/${name}.js`,
    bundle: true,
    platform: "node",
    target: "node20",
    plugins,
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "moduleUrl" },
    banner: {
      js: `(function (require, filename, launcherImport) { "use strict";
const module = {}, launcherRequire = require, moduleUrl = require("node:url").pathToFileURL(filename).href;`,
    },
    footer: { js: "return module.exports; })" },
    minifyWhitespace: true,
    lineLimit: 200,
    metafile: true,
    logLevel: "warning",
  });
}

rmSync(FOLDER, { recursive: true, force: true });
await bundle("report", [boundaries, reportAlone]);
const { metafile } = await bundle("all", [boundaries]);

const packageFolders = new Set(
  Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/[^/]+/.exec(path) ?? []),
);
const licenses = [...packageFolders].map((folder) => {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  return `${folder.split("/").pop()}\n\n${readFileSync(`${folder}/${file}`, "utf8")}`;
});
writeFileSync(`${FOLDER}/LICENSES.txt`, licenses.join("\n\n"));

// V8 compiles a function when it is first called, so the code is stored after a report has run.
// Stored code is taken only under the flags that it was made with, so this report must not change them.
v8.setFlagsFromString = () => {};
const { load } = createRequire(import.meta.url)("../bin/load.js");
const loaded = ["report", "all"].map(load);
const scratch = mkdtempSync(`${tmpdir()}/tsgcov-`);
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
for (const { cli, script, cachePath } of loaded) {
  const status = await cli.main([
    "report",
    "examples/calculator",
    "--root",
    "examples",
    "--no-config",
    "-f",
    `lcov=${scratch}/lcov.info`,
  ]);
  if (status !== 0) process.exit(status);
  writeFileSync(cachePath, script.createCachedData());
}
