// Gates and baselines on real builds in a real repository.
import { spawn } from "node:child_process";
import { appendFileSync, readFileSync, renameSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { collect } from "../../src/index.js";
import { commandFor, environment, scratch, sh, tsgcov } from "../support/cli.js";
import { readLcov } from "../support/report.js";

const COMMIT = "git add -A; git -c user.name=test -c user.email=test@example.invalid commit -qm next";
const SIGN = `int sign(int n) {
  if (n > 99) return 2;
  if (n < 0)
    return -1;
  return 1;
}
`;
const MAIN = "int sign(int);\nint main(int n, char **v) {\n  return sign(3 - 2 * n) == 0;\n}\n";
/** The second run gives `sign` a negative number. */
const BUILD = "rm -rf build; mkdir build; cd build; gcc --coverage ../*.c; ./a.out";
const BOTH = `${BUILD}; ./a.out x`;

function project(sign = SIGN) {
  const cwd = scratch({ "sign.c": sign, "main.c": MAIN, ".gitignore": "build\n*.json\ncoverage\n" });
  sh(`git init -q -b main; ${COMMIT}; ${BOTH}`, cwd);
  const run = (...args) => tsgcov(["report", "build", ...args], { cwd, env: { CI: undefined } });
  const put = (path, text) => writeFileSync(join(cwd, path), text);
  return { cwd, run, put };
}

test.each(["\n", "\r\n"])(
  "a baseline is followed through a rename and reformatting with no diff, with the line end %j",
  (end) => {
    const { cwd, run, put } = project(SIGN.replaceAll("\n", end));
    run("-f", "json=main.json");
    put(
      "sign.c",
      "int\nsign (int n)\n{\n  if (n > 99)\n    return 2;\n  if (n < 0) return -1;\n  return 1;\n}\n",
    );
    sh(`git mv sign.c moved.c; ${COMMIT}; ${BOTH}`, cwd);
    const gate = (most) => run("-f", "text", "--baseline", "main.json", "--max-lost", most);
    expect(gate("0")).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^sign\.c => moved\.c .*^Lost: nothing\n$/ms),
    });
    sh(BUILD, cwd);
    expect(gate("0")).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("moved.c:6: `n < 0` is no longer true in any test"),
    });
    expect(gate("1").status).toBe(0);
    sh("rm -rf .git", cwd);
    expect(gate("9")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("lost coverage cannot be judged"),
    });
  },
);

test("the gate on a patch fails on code that the build has not seen, and passes a change without code", () => {
  const { cwd, run, put } = project();
  const gate = (...args) => run("-f", "lcov", "--diff", "HEAD", "--fail-under-patch", "1", ...args);
  const expectFailure = (cause) =>
    expect(gate()).toMatchObject({ status: 1, stderr: expect.stringContaining(cause) });
  put("README", "Words.\n");
  put("notes.h", "// Words.\nint sign(int);\n");
  expect(gate().status).toBe(0);
  put("sign.c", SIGN.replace("return 1", "return n ? 1 : 0"));
  expectFailure("the counts of sign.c are older than the text");
  put("sign.c", `${SIGN.replace("  return 1", "#ifdef PORT\n  n++;\n#endif\n  return +1")}`);
  sh(BOTH, cwd);
  expectFailure("no counts for the changed code at sign.c:6.");
  expect(["50", "51"].map((least) => gate("--count-uncompiled", "--fail-under-patch", least).status)).toEqual(
    [0, 1],
  );
  expect(gate("--exclude-lines-by-pattern", "n\\+\\+").status).toBe(0);
  sh(COMMIT, cwd);
  put("new.f90", "subroutine s(n)\n  n = 1\nend subroutine\n");
  expectFailure("no counts for the changed code at new.f90:1");
  expect(gate("--exclude", "new.f90").status).toBe(0);
});

test("a checkout after the build, which gives the sources new times, does not fail the gate", () => {
  const { cwd, run, put } = project();
  put("sign.c", SIGN.replace("return 1", "return +1"));
  sh(`${COMMIT}; ${BOTH}`, cwd);
  const later = Date.now() / 1000 + 9;
  for (const name of ["sign.c", "main.c"]) utimesSync(join(cwd, name), later, later);
  expect(run("-f", "lcov", "--diff", "HEAD~", "--fail-under-patch", "100")).toMatchObject({ status: 0 });
});

test("the new gates and the gaps of one source work from tsgcov.toml", () => {
  const { cwd, run, put } = project();
  run("-f", "json=main.json");
  put("sign.c", SIGN.replace("  return 1", "  if (n > 5) return 3;\n  return 1"));
  sh(BOTH, cwd);
  const keys = [
    'diff = "HEAD"',
    'baseline = "main.json"',
    "max-lost = 0",
    "by-folder = 1",
    'format = ["text", "badge"]',
  ];
  put(
    "tsgcov.toml",
    [...keys, 'fail-under-patch = [100, "branch=100"]', 'fail-under-path = ["sign.c:branch=70"]'].join("\n"),
  );
  const { status, stdout, stderr } = run();
  expect([status, stdout.split(" ")[0], stderr.match(/failed: .*/g)]).toEqual([
    1,
    "Folder",
    [
      "failed: sign.c: branch coverage is 66.7% (4 of 6), below the gate of 70%",
      "failed: patch branch coverage is 50.0% (1 of 2), below the gate of 100%",
    ],
  ]);
  expect(run("sign.c")).toMatchObject({ status: 0, stdout: "sign.c:5:7: warning: `n > 5` was never true\n" });
});

test("notes that were emptied beside their object are damaged, though nothing ran", () => {
  const { cwd, run } = project();
  sh("cd build; gcc --coverage -c ../sign.c; : >sign.gcno", cwd);
  expect(run("-f", "lcov")).toMatchObject({
    status: 3,
    stderr: expect.stringContaining("sign.gcno: it is empty"),
  });
});

test("--watch gives what a new report would, through new runs, half-written counts, an edit and a rebuild", async () => {
  const { cwd, run } = project();
  const [program, args] = commandFor(["report", "build", "--watch", "-f", "json=watched.json", "-f", "lcov"]);
  const child = spawn(program, args, { cwd, env: environment(), stdio: "ignore" });
  onTestFinished(() => void child.kill());
  const expectCalls = async (calls, lines = 5) => {
    await vi.waitFor(() => {
      const file = readLcov(readFileSync(join(cwd, "coverage/lcov.info"), "utf8"))["sign.c"];
      expect([file.functions.sign, Object.keys(file.lines).length]).toEqual([calls, lines]);
    }, 30_000);
    expect(JSON.parse(readFileSync(join(cwd, "watched.json"), "utf8")).files).toEqual(
      JSON.parse(run("-f", "json=-").stdout).files,
    );
  };
  await expectCalls(2);
  sh("build/a.out", cwd);
  await expectCalls(3);
  const counts = join(cwd, "build/a-sign.gcda");
  sh("build/a.out", cwd);
  const whole = readFileSync(counts);
  writeFileSync(counts, whole.subarray(0, 30));
  await new Promise((resolve) => setTimeout(resolve, 300));
  appendFileSync(counts, whole.subarray(30));
  await expectCalls(4);
  writeFileSync(join(cwd, "sign.c"), SIGN.replace("  return 1", "  n++;\n  return 1"));
  sh(BUILD, cwd);
  await expectCalls(1, 6);
});

/** As an edit does that comes some seconds after the build. */
function editLater(cwd, path, text) {
  const later = Date.now() / 1000 + 9;
  writeFileSync(join(cwd, path), text);
  utimesSync(join(cwd, path), later, later);
}

const WITHIN_LINE = SIGN.replace("n < 0", "n < 7");

/** The file that a gate on the total names as edited, or else the exit code. */
function editedOrStatus(cwd, input = "build", CI = undefined) {
  const { status, stderr } = tsgcov(["report", input, "-f", "lcov", "--fail-under-line", "1"], {
    cwd,
    env: { CI },
  });
  return /failed: .* (\S+) was edited since the build/.exec(stderr)?.[1] ?? status;
}

test("a gate on a total fails on an edit that moves no line, committed or not, in CI too", () => {
  const { cwd } = project();
  editLater(cwd, "sign.c", SIGN);
  expect(editedOrStatus(cwd, "build", "true")).toBe(0);
  editLater(cwd, "sign.c", WITHIN_LINE);
  expect([editedOrStatus(cwd), editedOrStatus(cwd, "build", "true")]).toEqual(["sign.c", "sign.c"]);
  sh(`export GIT_COMMITTER_DATE=@${Math.ceil(Date.now() / 1000) + 9}; ${COMMIT}`, cwd);
  expect(editedOrStatus(cwd, "build", "true")).toBe("sign.c");
});

test("a gate on a total fails when the text that was built is taken back to that of the commit", () => {
  const { cwd, put } = project();
  put("sign.c", SIGN.replace("99", "98"));
  sh(`${BOTH}; cd ..; git checkout -q sign.c`, cwd);
  expect(editedOrStatus(cwd)).toBe("sign.c");
});

test.each([
  ["one source", "sed -i 's/n < 0/n < 7/' sign.c", "sign.c"],
  ["all sources at once", "sed -i 's/n < 0/n < 7/' *.c", "main.c"],
])("outside git, a gate on a total fails on an edit within a line of %s", (_, edit, named) => {
  const { cwd } = project();
  sh(`rm -rf .git; ${edit}`, cwd);
  expect(editedOrStatus(cwd)).toBe(named);
});

test("outside git, the new times of a copy pass a gate, and an edit before or after the copy does not", () => {
  const { cwd, put } = project();
  const copy = () => {
    const to = scratch({});
    sh(`cp -r build ${to}; sleep 0.02; cp *.c ${to}; mv ${cwd} ${cwd}.away`, cwd);
    onTestFinished(() => rmSync(`${cwd}.away`, { recursive: true, force: true }));
    return to;
  };
  const moved = copy();
  expect(editedOrStatus(moved)).toBe(0);
  editLater(moved, "sign.c", WITHIN_LINE);
  expect(editedOrStatus(moved)).toBe("sign.c");
  renameSync(`${cwd}.away`, cwd);
  put("sign.c", `${SIGN}int more(void) {\n  return 1;\n}\n`);
  expect(editedOrStatus(copy())).toBe("sign.c");
});

test("JSON that is written after an edit does not vouch for the new text", async () => {
  const { cwd, run } = project();
  editLater(cwd, "sign.c", WITHIN_LINE);
  expect(run("-f", "json=stale.json").stderr).toContain("edited since the build");
  const { coverage } = await collect([join(cwd, "build")]);
  expect(coverage.files.find(({ path }) => path === "sign.c").digest).toMatch(/^0+$/);
  sh(`touch sign.c; ${BOTH}`, cwd);
  expect(editedOrStatus(cwd, "stale.json")).toBe("sign.c");
  const patchGate = "report stale.json -f text --diff HEAD --fail-under-patch 1".split(" ");
  expect(tsgcov(patchGate, { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("older than"),
  });
  expect(run("-f", "text", "--baseline", "stale.json", "--max-lost", "0").status).toBe(1);
  expect(run("stale.json", "-f", "lcov").status).toBe(3);
});

test.each([
  ["json", "main.json", "main.json"],
  ["json", "link.json", "main.json"],
  ["istanbul:lcov", "old", "old/lcov.info"],
])("-f %s=%s replaces the baseline %s only in a run that passes", (format, path, baseline) => {
  const { cwd, run } = project();
  sh("ln -s main.json link.json", cwd);
  const output = ["-f", `${format}=${format === "json" ? baseline : path}`];
  run(...output);
  const ratchet = (most) => run("--baseline", baseline, "--max-lost", most, "-f", `${format}=${path}`).status;
  sh(BUILD, cwd);
  expect([ratchet("0"), ratchet("0"), ratchet("9"), ratchet("0")]).toEqual([1, 1, 0, 0]);
});

test("a run with an unusable input does not become the baseline", () => {
  const { cwd, run, put } = project();
  run("-f", "json=main.json");
  const before = readFileSync(join(cwd, "main.json"), "utf8");
  put("build/a-sign.gcda", "damaged");
  expect(run("--baseline", "main.json", "-f", "json=main.json").status).toBe(3);
  expect(readFileSync(join(cwd, "main.json"), "utf8")).toBe(before);
});

test("the gate on a patch fails on an edit that came after another tool's report", () => {
  const { cwd, run, put } = project();
  const edited = SIGN.replace("n < 0", "n < 7");
  put("sign.c", edited);
  run("-f", "lcov");
  const gate = () =>
    tsgcov("report coverage/lcov.info -f text --diff HEAD --fail-under-patch 1".split(" "), { cwd });
  expect(gate().status).toBe(0);
  editLater(cwd, "sign.c", edited.replace("7", "8"));
  expect(gate()).toMatchObject({ status: 1, stderr: expect.stringContaining("older than the text") });
});

test("the gate on a patch fails on a lambda or an `if constexpr` arm that was not compiled", () => {
  const source = (used) => `template <class T> int f(T n) {
  if constexpr (sizeof(T) > 4) {
    n += '}';
  }
  return n;
}
int main() {
  auto next = [](auto n) {
    return n + 1;
  };
  return ${used};
}
`;
  const cwd = scratch({ ".gitignore": "*.gc*\na.out\n" });
  sh(`git init -q; ${COMMIT}`, cwd);
  const gate = (used) => {
    writeFileSync(join(cwd, "a.cpp"), source(used));
    sh("rm -f *.gcda; g++ -std=c++17 --coverage a.cpp; ./a.out || true", cwd);
    return tsgcov("report -f text --diff HEAD --fail-under-patch 1".split(" "), { cwd });
  };
  expect(gate("f(0)").stderr).toContain("no counts for the changed code at a.cpp:2.");
  expect(gate("f(0L)").stderr).toContain("no counts for the changed code at a.cpp:9.");
  expect(gate("f(0L) + next(1)").status).toBe(0);
});

/** Each line that ends in "dead" must be found, and no other. */
const DEAD_C = `#include <assert.h>
#include <stdlib.h>
#define DEBUG 0
#define LOG(n)
#define unlock(n)
_Noreturn void die(void);
int never(int n) {
  switch (sizeof(int)) { // dead
  case 2:
    n++; // dead
    break; // dead
  default:
    n--;
  }
  if (n > 5) {
    die();
    n++; // dead
  }
  if (n > 4) {
    for (;;) n++;
    n++; // dead
  }
  if (n > 3) {
    never(n);
    unlock(n);
  }
  if (n) return 1;
  else return 2;
  n++; // dead
}
void die(void) { abort(); }
int main(int n, char **v) {
  if (0) { // dead
    n += 5; // dead
  }
  if (DEBUG) n++; // dead
  if (n > 1 && DEBUG) // dead
    return 2; // dead
  if (sizeof(int) > 1) // dead
    n--;
  else
    n += 7; // dead
  if (n > 7) LOG(n);
  assert(n < 9);
  (void)v;
  static int calls = 1;
  do {
    n += calls;
  } while (0);
  switch (n) {
  case 5:
    exit(1);
    break;
  case 6:
    return 1;
    n++; // dead
  default:
    break;
  }
  if (n > 50) {
    abort();
    return 1;
  }
  goto end;
  n += 9; // dead
end:
  return 0;
}
`;
const DEAD_HANDLER = `int main(int n, char **v) {
  try {
    n++;
  } catch (...) { // dead
    n--; // dead
  }
  return 0;
}
`;
const DEAD_FORTRAN = `program p
  logical, parameter :: debug = .false.
  n = 1
  if (debug) then
    n = n + 1 ! dead
  else
    n = 3
  end if
  if (.false.) n = 5 ! dead
  stop
  n = 4 ! dead
end program
`;

test.each([
  ["gcc -DNDEBUG", "a.c", DEAD_C],
  ["g++", "a.cpp", DEAD_HANDLER],
  ["gfortran", "a.f90", DEAD_FORTRAN],
])("the gate on a patch fails on the code that %s drops as dead", (compiler, name, text) => {
  const cwd = scratch({ [name]: text });
  sh(`${compiler} --coverage ${name}; ./a.out; diff -u /dev/null ${name} >all.diff || true`, cwd);
  const dead = text.split("\n").flatMap((line, i) => (line.endsWith(" dead") ? i + 1 : []));
  const gate = (...args) =>
    tsgcov([..."report -f text --diff all.diff --fail-under-patch 1".split(" "), ...args], { cwd });
  expect(gate()).toMatchObject({ status: 1, stderr: expect.stringContaining(`code at ${name}:${dead[0]}.`) });
  expect(gate("--exclude-lines-by-pattern", " dead$").status).toBe(0);
  const counted = gate("--count-uncompiled", "--fail-under-patch", "100");
  expect(counted.stderr).toContain(`with ${dead.length} lines that the build passed over`);
});

test("a build from elsewhere does not put a source outside the project into the pages", () => {
  const top = scratch({
    "home/Makefile": "",
    "home/b.c": "int main(void) {} // PRIVATE\n",
    "project/Makefile": "",
  });
  sh(`mkdir out; cd out; gcc --coverage ${top}/home/b.c; ./a.out; cp -r . ../project/download`, top);
  const shows = (input) => {
    const args = ["report", input, "-f", "html-single=all.html"];
    expect(tsgcov(args, { cwd: join(top, "project") }).status).toBe(0);
    return readFileSync(join(top, "project/all.html"), "utf8").includes("PRIVATE");
  };
  expect([shows("../out"), shows("download")]).toEqual([true, false]);
});

test.each(["1", "2"])("a named source has its part of the whole report, with %s threads", (jobs) => {
  const tiny = [1, 2, 3, 4, 5].map((n) => `inline int f${n}() { return ${n}; }\n`).join("");
  const cwd = scratch({
    // Only the copies of these functions show that nothing was inlined, and so that `unused` was never compiled.
    "main.cpp": `${tiny}int g(int);\nint main() { return g(f1() + f2() + f3() + f4() + f5()); }\n`,
    "g.cpp":
      "struct S {\n  int unused() { return 1; }\n};\nint g(int unused) {\n  return unused > 0 ? 0 : 1;\n}\n",
  });
  sh("git init -q; g++ --coverage *.cpp; ./a.out", cwd);
  const partOf = (path, ...named) => {
    const { files, uncompiled } = JSON.parse(
      tsgcov(["report", "-j", jobs, "-f", "json=-", ...named], { cwd }).stdout,
    );
    return [files, uncompiled].map((list) => list.filter((file) => named.length > 0 || file.path === path));
  };
  expect(partOf("g.cpp")[1]).toHaveLength(1);
  for (const path of ["g.cpp", "main.cpp"]) expect(partOf(path, path)).toEqual(partOf(path));
});
