import { readFileSync } from "node:fs";
import { join } from "node:path";
import { scratch, tsgcov } from "../../support/cli.js";

function line(number, count, branches = []) {
  const branch = (count, branchno) => ({
    branchno,
    count,
    fallthrough: false,
    throw: false,
    source_block_id: 0,
  });
  return { line_number: number, function_name: "f", count, branches: branches.map(branch) };
}

function file(path, calls, lines) {
  return {
    file: path,
    lines,
    functions: [{ name: "f", demangled_name: "f", lineno: 1, execution_count: calls }],
  };
}

export const LONG_NAME = "test/a-name-that-is-too-long-for-its-column.c";

/** In gcovr's JSON: 4 of 8 lines, 2 of 3 functions, 3 of 4 branches. */
export const SHARD = {
  "gcovr/format_version": "0.15",
  files: [
    file("src/a10.c", 1, [line(1, 1), line(2, 1, [1, 0]), line(3, 0), line(4, 0), line(6, 0), line(7, 1)]),
    file("src/a9.c", 2, [line(1, 2, [1, 1])]),
    file(LONG_NAME, 0, [line(1, 0)]),
  ],
};

export function gcovrIn(folder) {
  const run = (line, { cwd = ".", env = {} } = {}) =>
    tsgcov(["gcovr", ...line.split(" ")], { cwd: join(folder, cwd), env });
  /** The sources that a call keeps. */
  const sources = (line, options = {}) =>
    JSON.parse(run(`${line} --json-summary -`, options).stdout).files.map(({ filename }) => filename);
  return { folder, run, sources, read: (path) => readFileSync(join(folder, path), "utf8") };
}

/** gcovr in a folder that holds `SHARD` as a.json. */
export function withShard(files = {}) {
  return gcovrIn(scratch({ "a.json": JSON.stringify(SHARD), ...files }));
}
