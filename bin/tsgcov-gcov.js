#!/usr/bin/env node
import { main } from "../dist/cli/main.js";
import { NEWEST_GCOV } from "../dist/gcov/dialect.js";

// lcov and gcovr ask for the version once, and expect that version's output for every file.
process.env.TSGCOV_GCOV_VERSION ||= String(NEWEST_GCOV);
process.exitCode = await main(["gcov", ...process.argv.slice(2)]);
