#!/usr/bin/env node
const { gcovMain } = require("./load.js").load();

gcovMain(process.argv.slice(2)).then((code) => (process.exitCode = code));
