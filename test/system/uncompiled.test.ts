import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratch, sh, tsgcov } from "../support/cli.js";
import { cleanReport, report } from "../support/report.js";

const MAIN = "int main(void) { return 0; }\n";
const FORGOTTEN = "int forgotten(int x) {\n  int y;\n  y = x + 1;\n  return y;\n}\n";

/** A repository with these files, built by a shell command. */
function project(files, build = "gcc --coverage src/main.c -o build/t && build/t") {
  const folder = scratch(files);
  sh(`mkdir -p .git build && ${build}`, folder);
  return folder;
}

function json(folder, ...args) {
  const { status, stdout, stderr } = tsgcov(["report", ...args, "-f", "json=-"], { cwd: folder });
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

/** The names of the functions that were never compiled, by path. */
function listed(folder, ...args) {
  const { uncompiled } = json(folder, ...args);
  return Object.fromEntries(
    uncompiled.map(({ path, functions }) => [path, functions.map(({ name }) => name)]),
  );
}

describe("a source with no notes", () => {
  const files = { "src/main.c": MAIN, "src/forgotten.c": FORGOTTEN };

  test("is named in the table, and counts only with --count-uncompiled", () => {
    const folder = project(files);
    const { status, stdout } = tsgcov(["report", "build", "--fail-under-line", "100"], { cwd: folder });
    expect([status, stdout]).toEqual([0, expect.stringMatching(/forgotten\.c +never compiled/)]);
    expect(Object.keys(cleanReport(["build"], folder))).toEqual(["src/main.c"]);
    expect(cleanReport(["build", "--count-uncompiled"], folder)["src/forgotten.c"]).toEqual({
      lines: { 1: 0, 3: 0, 4: 0 },
      functions: { forgotten: 0 },
      branches: {},
    });
    expect(
      tsgcov(["report", "build", "--count-uncompiled", "--fail-under-line", "100"], { cwd: folder }).status,
    ).toBe(1);
    expect(tsgcov(["report", "build", "--explain", "forgotten.c"], { cwd: folder }).stdout).toContain(
      "was never compiled",
    );
    expect(json(folder, "build", "--raw").uncompiled).toBeUndefined();
  });

  test("obeys filters, markers and patterns", () => {
    const folder = project({
      ...files,
      "src/marked.c": `// LCOV_EXCL_START\n${FORGOTTEN}// LCOV_EXCL_STOP\n`,
      "src/named.c": "void debug_dump(void) { f(); }\nvoid kept(void) { f(); }\n",
    });
    expect(listed(folder, "build", "--exclude", "forgotten.c", "--exclude-function", "^debug_")).toEqual({
      "src/named.c": ["kept"],
    });
  });

  test("is not listed where a platform, an #if or another project explains it", () => {
    const folder = project({
      ...files,
      "src/main.c": `#ifdef WITH_TLS\n#include "tls.c"\n#include "clé.c"\n#endif\n${MAIN}`,
      "src/tls.c": FORGOTTEN,
      "src/clé.c": FORGOTTEN,
      "src/file_win32.c": FORGOTTEN,
      "src/console.c": `#include <windows.h>\n${FORGOTTEN}`,
      "src/zip.c": `#ifdef WITH_ZIP\n${FORGOTTEN}#endif\n`,
      "src/solver.f90": "subroutine s\ncall t\nend\n",
      "vendor/lib/.git": "",
      "vendor/lib/lib.c": FORGOTTEN,
      "build/generated.c": FORGOTTEN,
      "release/CMakeCache.txt": "",
      "release/generated.c": FORGOTTEN,
    });
    expect(listed(folder, "build")).toEqual({ "src/forgotten.c": ["forgotten"] });
  });

  test("is not listed where its notes lie in a part of the build that was not named", () => {
    const build =
      "for f in src/main lib/used; do gcc --coverage -c $f.c -o $f.o; done; gcc --coverage */*.o -o t; ./t";
    const folder = project({ ...files, "lib/used.c": FORGOTTEN }, build);
    expect(listed(folder, "src")).toEqual({ "src/forgotten.c": ["forgotten"] });
  });

  test("is searched for only near a small build in a large repository, with a warning, unless it is to count", () => {
    const many = Object.fromEntries(Array.from({ length: 1010 }, (_, i) => [`other/${i}.c`, FORGOTTEN]));
    const folder = project({ ...files, ...many });
    const { stdout, stderr } = tsgcov(["report", "build", "-f", "text"], { cwd: folder });
    expect([stdout.includes("forgotten.c"), stdout.includes("other/")]).toEqual([true, false]);
    expect(stderr).toContain("1,010 sources in folders that the build has no code from");
    expect(Object.keys(cleanReport(["build", "--count-uncompiled"], folder))).toHaveLength(1012);
  });

  test("cannot be counted from an lcov file or with --raw, and the user is told", () => {
    const folder = project(files);
    tsgcov(["report", "build", "-f", "lcov=a.info"], { cwd: folder });
    expect(report(["a.info", "--count-uncompiled"], folder).messages).toContain("the inputs hold no build");
    expect(report(["build", "--raw", "--count-uncompiled"], folder).status).toBe(2);
  });

  test("that another shard compiled is not listed, or counted, once the shards are joined", () => {
    const folder = project({ ...files, "src/other.c": "int main(void) {\n  return 0;\n}\n" });
    const shard = (name) =>
      tsgcov(["report", "build", "--count-uncompiled", "-f", `json=${name}`], { cwd: folder });
    shard("0.json");
    sh("rm build/* && gcc --coverage src/other.c -o build/t && build/t", folder);
    shard("1.json");
    expect(listed(folder, "0.json")).toHaveProperty(["src/other.c"]);
    expect(listed(folder, "0.json", "1.json")).toEqual({ "src/forgotten.c": ["forgotten"] });
    expect(json(folder, "0.json", "1.json").totals.functions).toEqual({ covered: 2, total: 3 });
    expect(Object.keys(cleanReport(["0.json", "1.json"], folder))).toContain("src/forgotten.c");
    const { stdout } = tsgcov(["report", "0.json", "--baseline", "0.json", "-f", "text"], { cwd: folder });
    expect(stdout).toContain("No change from the baseline");
  });
});

describe("in a compiled source", () => {
  const files = {
    "src/box.h": `struct Box {
  int n = 0;
  int get() const { return n; }
  int unused() const { return -n; }
};
template <class T> T twice(T x) { return x + x; }
template <class T> T thrice(T x) { return x + x + x; }
#ifdef CHECKED
inline void check(int) { throw 1; }
inline void recheck(int) { throw 2; }
#else
inline void check(int) {}
inline void recheck(int) {}
#endif
#ifdef LOGGED
inline void log() {}
#endif
`,
    "src/main.cpp": '#include "box.h"\nint main() { Box b; check(0); return twice(b.get()); }\n',
  };

  test.each(["g++", "clang++"])(
    "what nothing used is listed, outside the arms of #if that %s passed over",
    (compiler) => {
      const folder = project(files, `${compiler} --coverage src/main.cpp -o build/t && build/t`);
      expect(json(folder, "--root", ".").uncompiled).toEqual([
        {
          path: "src/box.h",
          whole: false,
          functions: [
            { name: "Box::unused", line: 4, endLine: 4, lines: [4] },
            { name: "thrice", line: 7, endLine: 7, lines: [7] },
            { name: "recheck", line: 13, endLine: 13, lines: [13] },
          ],
        },
      ]);
    },
  );

  test("what the optimizer put into its callers is not listed", () => {
    const folder = project(files, "g++ -O2 --coverage src/main.cpp -o build/t && build/t");
    expect(listed(folder, "build")).toEqual({ "src/box.h": ["Box::unused", "thrice"] });
  });

  test("nothing is listed once its lines have moved", () => {
    const folder = project(files, "g++ --coverage src/main.cpp -o build/t && build/t");
    sh("sed -i '1i\\\\n' src/box.h && touch -d '+1 minute' src/box.h", folder);
    expect(listed(folder, "build")).toEqual({});
  });
});

test("an unused function under an #if is listed where the build's flags show that the arm was taken", () => {
  const inline = (name) => `static inline int ${name}(int x) {\n  return x + 1;\n}\n`;
  const folder = project(
    { "src/main.c": `#ifdef FAST\n${inline("fast")}#else\n${inline("slow")}#endif\n${MAIN}` },
    "gcc -DFAST --coverage -c src/main.c -o build/main.o",
  );
  expect(listed(folder)).toEqual({});
  const command = {
    directory: folder,
    file: "src/main.c",
    command: "gcc -DFAST -c src/main.c -o build/main.o",
  };
  writeFileSync(join(folder, "build/compile_commands.json"), JSON.stringify([command]));
  expect(listed(folder)).toEqual({ "src/main.c": ["fast"] });
});

test("what a pattern leaves out is listed with that pattern", () => {
  const folder = project({ "src/main.c": `${FORGOTTEN}int main(void) {\n  return 0; // quiet\n}\n` });
  const { files } = json(folder, "--exclude-lines-by-pattern", "quiet", "--exclude-function", "^forgot");
  expect(files[0].exclusions).toEqual([
    { line: 1, endLine: 5, kind: "function", reason: "--exclude-function ^forgot", ran: [] },
    { line: 7, endLine: 7, kind: "lines", reason: "--exclude-lines-by-pattern quiet", ran: [7] },
  ]);
});
