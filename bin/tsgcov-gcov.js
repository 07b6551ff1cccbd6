#!/usr/bin/env node
const { cli } = require("./load.js").load("all");

cli.gcovMain(process.argv.slice(2)).then((code) => (process.exitCode = code));
