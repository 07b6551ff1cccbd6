import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { encodeCounts } from "../../src/gcda/write.js";
import { cfgChecksum, functionIdent, linenoChecksum, objectChecksum } from "../../src/gcno/checksum.js";
import { encodeNotes } from "../../src/gcno/write.js";
import {
  branchingFunction,
  counters,
  countsFile,
  functionHead,
  header,
  notesData,
  ORACLES,
  summary,
} from "../support/binary.js";
import { scratch, sh, tsgcov } from "../support/cli.js";
import { fixture, FIXTURES } from "../support/fixtures.js";

const RUNS = { "runs.cpp": readFileSync(join(ORACLES, "programs/runs.cpp")) };

describe.each([11, 12])("with GCC %i", (gcc) => {
  test("merged runs give the gcov output and the optimized code that libgcov's own sum gives", () => {
    const cwd = scratch(RUNS);
    sh(
      `g++-${gcc} -O2 -fprofile-generate -ftest-coverage -c runs.cpp; g++-${gcc} -no-pie -fprofile-generate runs.o`,
      cwd,
    );
    sh(
      "for run in 1 2 3; do ./a.out $run; mv runs.gcda $run.gcda; done; for run in 1 2 3; do ./a.out $run; done",
      cwd,
    );
    const use = `gcov-${gcc} -t -b -c runs.gcda; g++-${gcc} -O2 -fprofile-use -Werror -S runs.cpp; cat runs.s`;
    const expected = sh(use, cwd);
    expect(tsgcov(["merge", "1.gcda", "2.gcda", "3.gcda", "-o", "runs.gcda"], { cwd }).status).toBe(0);
    expect(sh(use, cwd)).toBe(expected);
    expect(sh(`cp 1.gcda runs.gcda; ${use}`, cwd)).not.toBe(expected);
  });

  test("rewrite scales as gcov-tool does, to the byte", () => {
    const cwd = scratch(RUNS);
    sh(`g++-${gcc} --coverage runs.cpp -o runs; ./runs 1; ./runs 3; mkdir in; mv runs.gcda in`, cwd);
    for (const scale of ["0.7", "0.001", "123456.789", "2/3"]) {
      sh(`gcov-tool-${gcc} rewrite -s ${scale} -o theirs in`, cwd);
      expect(tsgcov(["rewrite", "-s", scale, "-o", "ours", "in"], { cwd }).status).toBe(0);
      expect(readFileSync(join(cwd, "ours/runs.gcda"))).toEqual(readFileSync(join(cwd, "theirs/runs.gcda")));
    }
  });
});

test("dump equals gcov-dump on clang's files, and on tags that no compiler writes", () => {
  const raw = (tag) => ({ kind: "raw", tag, data: Buffer.alloc(4) });
  const tags = [
    0x01010100, 0x02000000, 0x01510000, 0x01510100, 0x03000000, 0x01510000, 0x01000001, 0x01ff0000,
  ];
  const long = { kind: "raw", tag: 0xa1000000, data: Buffer.alloc(16) };
  const records = [long, functionHead(1), counters(0, -1), ...tags.map(raw), { kind: "placeholder" }];
  const cwd = scratch({ "odd.gcda": countsFile(records, "B13*") });
  const { notes, counts } = fixture("clang-14-B11", "classes");
  const theirs = sh(`gcov-dump-11 -lp odd.gcda ${notes} ${counts} | grep -v ":warning:current version"`, cwd);
  expect(tsgcov(["dump", "-lp", "odd.gcda", notes, counts], { cwd }).stdout).toBe(theirs);
});

test("overlap has gcov-tool's layout", () => {
  // gcov-tool leaves its totals at zero, so only the words and columns can be compared, and the files that never ran.
  const folder = join(FIXTURES, "gcc-12");
  const theirs = sh(`gcov-tool-12 overlap -t 0 ${folder} ${folder} || true`);
  expect(tsgcov(["overlap", "-t", "0", folder, folder]).stdout).toBe(
    `${theirs}\nProgram level overlap result is 100.00%\n\n`,
  );
});

test("gcov reads notes and counts that were made from nothing, with the checksums that GCC computes", () => {
  const cwd = scratch({ "a.c": "int pick(int n) {\n  if (n)\n    return 1;\n  return 0;\n}\n" });
  const graph = branchingFunction().filter(({ kind, block }) => kind === "arcs" && block > 0);
  const successors = graph.map(({ block, arcs }) => ({ block, successors: arcs.map(({ to }) => to) }));
  const sums = {
    ident: functionIdent("pick"),
    linenoChecksum: linenoChecksum(1, "a.c", "pick"),
    cfgChecksum: cfgChecksum(6, successors),
  };
  const compiled = sh("gcc-12 --coverage -c a.c; gcov-dump-12 a.gcno", cwd);
  const hex = (word) => word.toString(16).padStart(8, "0");
  expect(compiled).toContain(
    `ident=${sums.ident}, lineno_checksum=0x${hex(sums.linenoChecksum)}, cfg_checksum=0x${hex(sums.cfgChecksum)}`,
  );

  const version = /version `(....)'/.exec(compiled)[1];
  writeFileSync(
    join(cwd, "a.gcno"),
    encodeNotes(notesData(branchingFunction("pick", sums), version, { cwd })),
  );
  const records = [summary(), functionHead(1, sums), counters(0, 3, 4)];
  const head = header(version, { checksum: objectChecksum([sums]) });
  writeFileSync(join(cwd, "a.gcda"), encodeCounts({ header: head, records, trailer: Buffer.alloc(4) }));
  const listing = sh("gcov-12 -t a.gcda 2>&1", cwd);
  expect([...listing.matchAll(/^ +(\S+): +[1-5]:/gm)].map((match) => match[1])).toEqual([
    "7",
    "7",
    "3",
    "4",
    "-",
  ]);
});
