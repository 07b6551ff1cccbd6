// Bundles the command line, with its workers and its libraries, into the one script that bin/ runs.
// Loading hundreds of ES modules would take longer than reporting on a small project does.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { licencesOf, section } from "./licences.js";
import { substitutes } from "./substitutes.js";

const FOLDER = "dist/bundle";
const INSTALLATION =
  "export const { packageFile, dependencyFile, ownCommand, workerScript, importModule } = installation;";

/** Each of these would add nearly a megabyte to what every start reads, so Node loads them when they are needed. */
const SELDOM_USED = ["badge-maker", "undici"];

const options = {
  entryPoints: ["src/cli/entry.ts"],
  outfile: `${FOLDER}/tsgcov.cjs`,
  bundle: true,
  platform: "node",
  target: "node20",
  plugins: [substitutes(INSTALLATION)],
  supported: { "dynamic-import": false },
  // The bundle is a function, which its launcher calls with what src/io/installation.ts would export.
  banner: { js: `module.exports = function (installation) { "use strict"; const module = {};` },
  footer: { js: "return module.exports; };" },
  minifyWhitespace: true,
  // This puts the values of constants in their places, which V8 would otherwise look up at each use.
  minifySyntax: true,
  lineLimit: 200,
  legalComments: "none",
  logLevel: "warning",
  logOverride: { "empty-import-meta": "error" },
};

rmSync(FOLDER, { recursive: true, force: true });
await build({ ...options, external: SELDOM_USED });
// The executable holds all the libraries, and takes its licences from here too.
const { metafile } = await build({ ...options, write: false, metafile: true });
const licences =
  section("tsgcov", readFileSync("LICENSE", "utf8")) + licencesOf(Object.keys(metafile.inputs));
writeFileSync(`${FOLDER}/LICENSES.txt`, licences);

await import("./store-code.js");
