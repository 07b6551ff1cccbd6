// npm run exactness -- DIR [GCOV]: compares `report --raw --root /` with gcov's JSON, summed over the objects of DIR.
import { execFileSync, execSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { join, resolve } from "node:path";
import { addGcovJson, comparable, reportTable } from "../test/support/oracle.js";
import { quote, scratchFolder, TSGCOV } from "./measure.js";

const [dir, gcov = "gcov"] = process.argv.slice(2);
const output = join(scratchFolder(), "report.json");
execSync(`${TSGCOV} report ${quote(dir)} --raw --root / -f json=${quote(output)}`, { stdio: "inherit" });
const actual = comparable(reportTable(JSON.parse(readFileSync(output, "utf8"))));

function pathOf(name, cwd) {
  const path = resolve(cwd, name);
  return existsSync(path) ? realpathSync(path) : path;
}

const table = new Map();
for (const notes of readdirSync(dir, { recursive: true })) {
  if (!notes.endsWith(".gcno") || notes.includes("CompilerId")) continue;
  const options = { encoding: "utf8", maxBuffer: Infinity, stdio: ["ignore", "pipe", "ignore"] };
  addGcovJson(
    table,
    JSON.parse(execFileSync(gcov, ["-b", "-t", "--json-format", join(dir, notes)], options)),
    pathOf,
  );
}
const expected = comparable(table);

const sum = (counts) => counts?.reduce((a, b) => a + b, 0);
for (const kind of ["lines", "functions", "branches"]) {
  let [compared, different, regrouped] = [0, 0, 0];
  for (const path of new Set([...Object.keys(expected), ...Object.keys(actual)])) {
    const [theirs, ours] = [expected, actual].map((files) => files[path]?.[kind] ?? {});
    for (const key of new Set([...Object.keys(theirs), ...Object.keys(ours)])) {
      compared += theirs[key]?.length ?? 1;
      if (String(theirs[key]) === String(ours[key])) continue;
      // gcov's JSON does not say which function a branch was inlined into, so only such a line's sum can be compared.
      if (kind === "branches" && sum(theirs[key]) === sum(ours[key])) regrouped++;
      else if (different++ < 10) console.log(`${path} ${key}: gcov ${theirs[key]}, tsgcov ${ours[key]}`);
    }
  }
  console.log(
    `${kind}: ${compared} compared, ${different} differ${regrouped ? `; ${regrouped} lines agree in their sum only` : ""}`,
  );
  if (different > 0) process.exitCode = 1;
}
