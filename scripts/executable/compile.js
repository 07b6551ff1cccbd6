// bun compile.js SYSTEM EMBEDDED_FOLDER EXECUTABLE: the step of build.js that runs on Bun.
// It compiles src/ itself, and not the bundle, since the machine code is faster for knowing the types.
/* global Bun */
import { readFileSync } from "node:fs";
import { devNull } from "node:os";
import { substitutes } from "../substitutes.js";
import { runtimeFor, SYSTEMS, THIS_SYSTEM } from "./runtimes.js";

const [system, embedded, outfile] = process.argv.slice(2);

/** The working folder may be anybody's checkout, so nothing in it may set a variable or run code. */
const AUTOLOADING = {
  autoloadDotenv: false,
  autoloadBunfig: false,
  autoloadTsconfig: false,
  // A plugin that is a package is found through its package.json.
  autoloadPackageJson: true,
};

/** Keeps Bun from downloading a package that a plugin lacks. */
const NO_INSTALL = "--no-install";

/** Machine code spares the warm-up that is half of a run, but Bun makes it only for the system that it runs on. */
const isMachineCode = system === THIS_SYSTEM;

const runtime = isMachineCode
  ? // Plugins are code from the disk. Allowing that makes Bun read tsconfig.json after all, unless it is given another.
    { aot: true, allowCodeFromDisk: true, execArgv: [NO_INSTALL, `--tsconfig-override=${devNull}`] }
  : { target: `bun-${SYSTEMS[system].name}`, executablePath: runtimeFor(system), execArgv: [NO_INSTALL] };

await Bun.build({
  entrypoints: ["scripts/executable/main.js"],
  format: "esm",
  bytecode: !isMachineCode,
  plugins: [substitutes(readFileSync("scripts/executable/installation.js", "utf8"))],
  compile: { ...runtime, ...AUTOLOADING, assets: [embedded], outfile },
});
