// Merges copies of the counts under DIR. The gcov-tool must be that of the compiler that built them.
import { cpSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { commandLine, isOnPath, measure, printResults, quote, scratchFolder, TSGCOV } from "./measure.js";

const { flags, paths } = commandLine(
  "npm run bench:merge -- DIR [--copies N] [--rounds N] [--gcov-tool COMMAND]",
  { copies: 16, rounds: 9, "gcov-tool": "gcov-tool" },
);
const { copies, "gcov-tool": gcovTool } = flags;
if (copies < 2 || !isOnPath(gcovTool)) throw new Error(`this needs at least two copies, and ${gcovTool}`);

const work = scratchFolder();
const isCounts = (path) => path.endsWith(".gcda");
const files = readdirSync(paths[0], { recursive: true }).filter(isCounts);
const inputs = Array.from({ length: copies }, (_, i) => `copy${i}`);
for (const input of inputs) for (const file of files) cpSync(join(paths[0], file), join(work, input, file));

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
const bytes = files.reduce((sum, file) => sum + statSync(join(paths[0], file)).size, 0);
console.log(`Each folder has ${files.length} files, of ${bytes} bytes in all.\n`);
printResults(measure(entries, { rounds: flags.rounds }));

const read = (output, file) => readFileSync(join(work, output, file));
const equal = files.filter((file) => read("ours", file).equals(read("theirs", file))).length;
console.log(`\n${equal} of ${files.length} merged files equal gcov-tool's, byte for byte.`);
