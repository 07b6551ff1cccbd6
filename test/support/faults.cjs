// Loaded with `node --require`: stops a command at its Nth file operation under FAULT_FOLDER.
// FAULT is "kill N", "ENOSPC N" for that one operation, or "ENOSPC N+" for it and all later ones.
// A write that is hit goes halfway first. FAULT_LIST names a file that gets the names of the operations.
const fs = require("node:fs");
const { constants } = require("node:os");
const { resolve } = require("node:path");

const [fault, position = "Infinity"] = (process.env.FAULT ?? "none").split(" ");
const first = parseFloat(position);
const { writeFileSync } = fs;
const descriptors = new Set();
const operations = [];
let depth = 0;

function isWatched(file) {
  return typeof file === "number"
    ? descriptors.has(file)
    : resolve(String(file)).startsWith(process.env.FAULT_FOLDER);
}

function strike(name, args) {
  if (name === "writeFileSync") writeFileSync(args[0], args[1].subarray(0, args[1].length >> 1));
  if (fault === "kill") process.kill(process.pid, "SIGKILL");
  throw Object.assign(new Error(fault), { code: fault, errno: -constants.errno[fault], syscall: name });
}

function watched(name, original) {
  return (...args) => {
    const isCounted = depth === 0 && isWatched(args[0]);
    depth++;
    try {
      const count = isCounted ? operations.push(name) : 0;
      if (isCounted && (count === first || (count > first && position.endsWith("+")))) strike(name, args);
      const result = original(...args);
      if (isCounted && name === "openSync") descriptors.add(result);
      if (name === "closeSync") descriptors.delete(args[0]);
      return result;
    } finally {
      depth--;
    }
  };
}

const native = watched("realpathSync", fs.realpathSync.native);
for (const name of Object.keys(fs).filter((key) => key.endsWith("Sync"))) fs[name] = watched(name, fs[name]);
fs.realpathSync.native = native;

if (process.env.FAULT_LIST)
  process.on("exit", () => writeFileSync(process.env.FAULT_LIST, operations.join("\n")));
