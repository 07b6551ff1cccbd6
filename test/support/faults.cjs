// node faults.cjs CASES: runs the command line once for each case, with a fault at one of its file operations. All cases
// share this process, as starting Node takes many times as long as a small merge. It prints the results as JSON.
//
// CASES is JSON: a list of { args, cwd, fault, position, lasts }. Operations under `cwd` are counted from 0, and the one
// at `position` meets `fault`: an error's code, or "kill". With `lasts`, so do all after it. A write goes halfway first.
const fs = require("node:fs");
const { constants } = require("node:os");
const { resolve } = require("node:path");

const { writeFileSync, writeSync } = fs;
const STDERR = 2;
/** The case that is running, with its `operations` and `stderr` so far, and the `descriptors` that it has open. */
let current;
/** Node's functions call each other, and only the outermost call counts. */
let depth = 0;

function isWatched(file) {
  if (!current || depth > 0) return false;
  return typeof file === "number"
    ? current.descriptors.has(file)
    : resolve(String(file)).startsWith(current.cwd);
}

function strikeIfDue(name, args) {
  const { fault, position, lasts, operations } = current;
  const count = operations.push(name === "openSync" && args[1] === "wx" ? "create" : name) - 1;
  if (count !== position && !(lasts && count > position)) return;
  if (name === "writeFileSync") writeFileSync(args[0], args[1].subarray(0, args[1].length >> 1));
  if (fault === "kill") process.kill(process.pid, "SIGKILL");
  throw Object.assign(new Error(fault), { code: fault, errno: -constants.errno[fault], syscall: name });
}

function watched(name, original) {
  return (...args) => {
    const isCounted = isWatched(args[0]);
    depth++;
    try {
      if (isCounted) strikeIfDue(name, args);
      const result = original(...args);
      if (isCounted && name === "openSync") current.descriptors.add(result);
      if (isCounted && name === "closeSync") current.descriptors.delete(args[0]);
      return result;
    } finally {
      depth--;
    }
  };
}

fs.writeSync = (descriptor, bytes, start = 0, ...rest) => {
  if (descriptor > STDERR) return writeSync(descriptor, bytes, start, ...rest);
  if (descriptor === STDERR) current.stderr += bytes.subarray(start);
  return bytes.length - start;
};
const native = watched("realpathSync", fs.realpathSync.native);
for (const name of Object.keys(fs).filter((key) => key.endsWith("Sync"))) fs[name] = watched(name, fs[name]);
fs.realpathSync.native = native;

async function runCases(cases) {
  const { main } = require("../../bin/load.js").load();
  const results = [];
  for (const each of cases) {
    process.chdir(each.cwd);
    current = { ...each, operations: [], stderr: "", descriptors: new Set() };
    results.push({ status: await main(each.args), stderr: current.stderr, operations: current.operations });
  }
  process.stdout.write(JSON.stringify(results));
}

void runCases(JSON.parse(process.argv[2]));
