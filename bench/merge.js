// npm run bench:merge -- DIR [--copies N] [--rounds N] [--gcov-tool COMMAND]
// Merges copies of the counts under DIR. The gcov-tool must be that of the compiler that built them.
import { cpSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { isOnPath, measure, printResults, quote, scratchFolder, TSGCOV } from "./measure.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    copies: { type: "string", default: "16" },
    rounds: { type: "string", default: "9" },
    "gcov-tool": { type: "string", default: "gcov-tool" },
  },
});
const copies = Number(values.copies);
const gcovTool = values["gcov-tool"];
if (positionals.length !== 1 || !(copies >= 2) || !isOnPath(gcovTool)) {
  console.error("Usage: npm run bench:merge -- DIR [--copies N] [--rounds N] [--gcov-tool COMMAND]");
  process.exit(2);
}

const work = scratchFolder();
const isCounts = (path) => path.endsWith(".gcda");
const files = readdirSync(positionals[0], { recursive: true }).filter(isCounts);
const inputs = Array.from({ length: copies }, (_, i) => `copy${i}`);
for (const input of inputs)
  for (const file of files) cpSync(join(positionals[0], file), join(work, input, file));

const entry = (name, output, command) => ({
  name,
  prepare: `rm -rf ${quote(join(work, output))}`,
  command: `cd ${quote(work)} && ${command}`,
});
const merging = (folders, output) =>
  entry(
    `tsgcov merge, ${folders.length} folders`,
    output,
    `${TSGCOV} merge ${folders.join(" ")} -o ${output}`,
  );
const chain = inputs
  .slice(1)
  .map((input, i) => `${quote(gcovTool)} merge ${i ? "theirs" : inputs[0]} ${input} -o theirs`);

const entries = [
  merging(inputs, "ours"),
  entry(`${gcovTool} merge, ${chain.length} times`, "theirs", chain.join(" && ")),
  // These two show whether memory grows with the number of inputs.
  merging(inputs.slice(0, 2), "few"),
  merging(Array(8).fill(inputs).flat(), "many"),
];
const bytes = files.reduce((sum, file) => sum + statSync(join(positionals[0], file)).size, 0);
console.log(`Each folder has ${files.length} files, of ${bytes} bytes in all.\n`);
printResults(measure(entries, { rounds: Number(values.rounds) }));

const read = (output, file) => readFileSync(join(work, output, file));
const equal = files.filter((file) => read("ours", file).equals(read("theirs", file))).length;
console.log(`\n${equal} of ${files.length} merged files equal gcov-tool's, byte for byte.`);
