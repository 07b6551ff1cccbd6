// Runs a bundle of the command line, with V8's compiled code for it where the build left that for this Node.
// This folder is CommonJS because Node's loader of ES modules takes a while to start.
const { existsSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { Script } = require("node:vm");

/** `name` is "report", which has that command alone and so loads faster, or "all". */
function load(name) {
  const filename = join(__dirname, `../dist/bundle/${name}.js`);
  const cachePath = `${filename}.${process.version}-${process.platform}-${process.arch}.cache`;
  const cachedData = existsSync(cachePath) ? readFileSync(cachePath) : undefined;
  const script = new Script(readFileSync(filename, "utf8"), { filename, cachedData });
  // Code in a Script cannot import by itself.
  const cli = script.runInThisContext()(require, filename, (url) => import(url.href));
  return { cli, script, cachePath };
}

module.exports = { load };
