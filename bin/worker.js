// Where each thread of the command line starts. src/io/start-worker.ts passes the worker's name.
require("./load.js").load().workers[process.argv.at(-1)]();
