#!/usr/bin/env node
const args = process.argv.slice(2);
const isReport = args[0] === "report";
const { cli } = require("./load.js").load(isReport ? "report" : "all");

// A report is over too soon for Node 20's optimizer to earn back its usual effort. Other versions have other
// flags. They are set after loading, since stored code is only taken under the flags that it was made with.
if (isReport && process.versions.v8.startsWith("11.3.")) {
  const flags = [
    "--interrupt-budget=300000",
    "--max-inlined-bytecode-size=120",
    "--max-inlined-bytecode-size-cumulative=300",
  ];
  require("node:v8").setFlagsFromString(flags.join(" "));
}

cli.main(args).then((code) => (process.exitCode = code));
