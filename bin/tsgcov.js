#!/usr/bin/env node
const args = process.argv.slice(2);
const { cli } = require("./load.js").load(args[0] === "report" ? "report" : "all");

cli.main(args).then((code) => (process.exitCode = code));
