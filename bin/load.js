// Loads the bundled command line, as fast as this Node allows.
// This folder is CommonJS because Node's loader of ES modules takes a while to start.
const { existsSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { Script } = require("node:vm");

const BUNDLE = join(__dirname, "../dist/bundle/tsgcov.cjs");
/** V8's compiled code, which the build stores for the Node that runs it. */
const STORED_CODE = `${BUNDLE}.${process.version}-${process.platform}-${process.arch}.cache`;

/** What src/io/installation.ts describes, for the package. */
const installation = {
  packageFile: (path) => join(__dirname, "..", path),
  dependencyFile: (path) => require.resolve(path),
  ownCommand: () => [process.execPath, join(__dirname, "tsgcov.js")],
  workerScript: () => join(__dirname, "worker.js"),
  importModule: (url) => import(url.href),
};

/** Gives the bundle's exports. */
function load() {
  if (existsSync(STORED_CODE)) return run(compile(readFileSync(STORED_CODE)));
  // Node's own cache, from 22.8 on, is second best: it lacks the functions that are compiled on their first call.
  require("node:module").enableCompileCache?.();
  return require(BUNDLE)(installation);
}

function compile(cachedData) {
  const source = `(function (module, require) {${readFileSync(BUNDLE, "utf8")}\n})`;
  return new Script(source, { filename: BUNDLE, cachedData });
}

function run(script) {
  const bundle = {};
  script.runInThisContext()(bundle, require);
  return bundle.exports(installation);
}

module.exports = { load, compile, run, STORED_CODE };
