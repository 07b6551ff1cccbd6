/** Each command must give on Windows, as Wine plays it, what it gives on Linux for the same files. */
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { PROJECT, sh, tsgcov } from "../support/cli.js";
import { recordAsOnWindows } from "../support/recorded-paths.js";
import { readLcov } from "../support/report.js";
import { startWindows } from "../support/wine.js";

const NAME = "café app";
const WINDOWS_FOLDER = `D:/${NAME}`;
const FILES = {
  "include/sign.h": "static inline int sign(int n) {\n  if (n < 0)\n    return -1;\n  return 1;\n}\n",
  "src/main.c": '#include "sign.h"\nint left(void);\nint main(void) {\n  return sign(1) + left();\n}\n',
  "src/left.c": '#include "sign.h"\nint left(void) {\n  return -sign(2);\n}\n',
  "change.diff":
    "--- a/include/sign.h\r\n+++ b/include/sign.h\r\n@@ -3,2 +3,2 @@\r\n-a\r\n-b\r\n+    return -1;\r\n+  return 1;\r\n",
};
const SOURCES = ["include/sign.h", "src/left.c", "src/main.c"];

let windows, folder;

beforeAll(() => {
  windows = startWindows();
  folder = join(windows.drive, NAME);
  for (const [path, text] of Object.entries(FILES)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  // `build` is as Linux made it, and `mingw` has the paths that a compiler on Windows records.
  sh(
    `mkdir build; cd build; gcc --coverage -I../include -c ../src/main.c "$PWD/../src/left.c"
    gcc --coverage *.o; ./a.out; cp -r . ../mingw`,
    folder,
  );
  recordAsOnWindows(join(folder, "mingw"), folder, WINDOWS_FOLDER.toLowerCase());
  tsgcov(["report", "build", "-f", "lcov=out/relative.info"], { cwd: folder });
  const lcov = readFileSync(join(folder, "out/relative.info"), "utf8");
  const absolute = lcov
    .replaceAll("SF:", `SF:${WINDOWS_FOLDER}/`)
    .replaceAll("/", "\\")
    .replaceAll("\n", "\r\n");
  writeFileSync(join(folder, "out/absolute.info"), absolute);
});
afterAll(() => windows?.stop());

function onWindows(args, cwd = folder) {
  return windows.node([join("Z:", PROJECT, "bin/tsgcov.js"), ...args], cwd);
}

/** The result on Linux, with the project's folder spelled as on Windows. */
function onLinux(args, cwd = folder) {
  // Wine is given none of the variables of a CI service or a terminal either.
  const env = Object.fromEntries(Object.keys(process.env).map((name) => [name, undefined]));
  return JSON.parse(JSON.stringify(tsgcov(args, { cwd, env })).replaceAll(folder, WINDOWS_FOLDER));
}

/** Runs a command as a user of Windows would write it, and requires Linux's result. Gives that. */
function onBoth(command, cwd = folder) {
  const result = onWindows(command.replaceAll("/", "\\").split(" "), cwd);
  expect(result).toEqual(onLinux(command.split(" "), cwd));
  return result;
}

test.each(["build/", "./mingw", "out/relative.info", "out/absolute.info"])("report from %s", (input) => {
  const { status, stdout } = onBoth(`report ${input} -f lcov=-`);
  expect(status).toBe(0);
  expect(Object.keys(readLcov(stdout))).toEqual(SOURCES);
  expect(readLcov(stdout)["include/sign.h"].lines).toEqual({ 1: 2, 2: 2, 3: 0, 4: 2 });
});

test("report writes the same pages and JSON, on two threads", () => {
  const args = (output) => ["report", "mingw", "-j", "2", "-f", "html", "-f", "json", "-o", output];
  expect(onWindows(args("out\\windows")).status).toBe(0);
  expect(onLinux(args("out/linux")).status).toBe(0);
  const written = (output) => sh(`cd ${output}; find . -type f | sort; cat coverage.json`, folder);
  expect(written("out/windows")).toBe(written("out/linux").replaceAll(folder, WINDOWS_FOLDER));
});

test("report takes a root in any letter case, and a glob with backslashes", () => {
  const flags = ["--root", "d:\\CAFÉ APP", "--exclude", "src\\l*.c", "-f", "lcov=-"];
  expect(Object.keys(readLcov(onWindows(["report", "mingw", ...flags]).stdout))).toEqual([
    "include/sign.h",
    "src/main.c",
  ]);
});

test("report gates on the lines of a diff file", () => {
  const { status, stdout } = onBoth("report mingw --diff ./change.diff --fail-under-patch 80 -f text");
  expect(stdout).toContain("Changed lines: 50.0% covered (1/2)");
  expect(status).toBe(1);
});

test("merge writes the same counts", () => {
  expect(onWindows(["merge", "build", ".\\mingw", "-o", "sums\\windows"]).status).toBe(0);
  expect(onLinux(["merge", "build", "mingw", "-o", "sums/linux"]).status).toBe(0);
  expect(sh("diff -r linux windows; ls -A windows", join(folder, "sums"))).toBe("left.gcda\nmain.gcda\n");
});

test("check finds the sources and no fault", () => {
  const { status, stdout } = onBoth("check mingw/");
  expect(stdout).not.toContain("not found");
  expect(status).toBe(0);
});

test("gcov lists the sources", () => {
  const { stdout } = onBoth("gcov --stdout -b ../build/main.gcda", join(folder, "build"));
  expect(stdout).toMatch(/#####: +3: {4}return -1;/);
});

test.each(["coveralls", "codecov"])("upload %s --dry-run shows the same requests", (service) => {
  const args = [
    "upload",
    service,
    "--dry-run",
    "--tokenless",
    "--url",
    "http://127.0.0.1:9",
    "--slug",
    "acme/app",
  ];
  args.push("--commit", "1".repeat(40), ...(service === "codecov" ? ["--git-service", "github"] : []));
  const withoutBoundary = (result) => ({
    ...result,
    stdout: result.stdout.replace(/tsgcov-[\da-f-]{36}/g, ""),
  });
  const result = withoutBoundary(onWindows([...args, "out\\absolute.info"]));
  expect(result).toEqual(withoutBoundary(onLinux([...args, "out/relative.info"])));
  for (const source of SOURCES) expect(result.stdout).toContain(`"${source}"`);
});

test("the report that an install from git runs, to store compiled code, comes to an end", () => {
  const copy = join(windows.drive, "tsgcov");
  for (const part of ["assets", "bin", "dist/bundle/tsgcov.cjs", "examples", "package.json", "scripts"])
    cpSync(join(PROJECT, part), join(copy, part), { recursive: true });
  expect(windows.node(["scripts\\store-code.js"], copy)).toMatchObject({ status: 0 });
});
