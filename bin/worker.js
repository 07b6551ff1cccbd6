// Where each thread of the command line starts. src/io/thread.ts passes the worker's name.
require("./load.js").load().workers[process.argv.at(-1)]();
