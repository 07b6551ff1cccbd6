// Stores V8's compiled code for the bundle, which bin/load.js takes when the same release of Node runs it.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import v8 from "node:v8";
import { compile, run, STORED_CODE } from "../bin/load.js";

// Stored code is taken only under the flags that it was made with, so the report must not change them.
v8.setFlagsFromString = () => {};
const scratch = mkdtempSync(`${tmpdir()}/tsgcov-`);
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

// V8 compiles a function when it is first called, so the code is stored after a usual report has run.
const script = compile();
const inputs = ["examples/calculator", "--root", "examples", "--no-config"];
const outputs = ["-o", scratch, "-f", `text=${scratch}/table.txt`, "-f", "lcov", "-f", "html"];
process.exitCode = await run(script).main(["report", ...inputs, ...outputs]);
writeFileSync(STORED_CODE, script.createCachedData());
