import { execFile } from "node:child_process";
import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { scratch, sh, TSGCOV } from "../../support/cli.js";
import { namedReport } from "../../support/named-report.js";
import {
  fileWith,
  functionWith,
  reportOf,
  SAMPLE_SOURCES,
  sampleReport,
  written,
} from "../../support/sample-report.js";

function contents(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  const paths = files.map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(paths.map((path) => [path.slice(folder.length + 1), readFileSync(path, "utf8")]));
}

/** The pages that links lead to from the top page. Throws for a link that leads nowhere. */
function reachablePages(top) {
  const found = new Set([top]);
  for (const page of found) {
    for (const [, target] of readFileSync(page, "utf8").matchAll(/ (?:href|src)="([^"#]+)/g)) {
      found.add(join(dirname(page), target));
    }
  }
  return [...found].filter((path) => path.endsWith(".html"));
}

async function sourcePageOf(root, file, settings = {}) {
  const out = scratch();
  await written("html", { ...reportOf(root, [file]), ...settings }, out);
  return Object.values(contents(out)).find((page) => page.includes('aria-label="Source"'));
}

test("every path gets a page of its own inside the output folder", async () => {
  const paths = [
    "",
    "../../../up.c",
    "/abs/a.c",
    "abs/a.c",
    "A.c",
    "a.c",
    "a.c/b.c",
    "index",
    "index.html",
    "__proto__/x",
  ];
  paths.push(
    "C:\\src\\w.c",
    "caf\udce9.c",
    "caf\udce8.c",
    "nul\0.c",
    `${"long".repeat(100)}.c`,
    "a//b.c",
    "..",
  );
  const place = scratch();
  const top = await written(
    "html",
    reportOf(
      place,
      paths.sort().map((path) => fileWith(path)),
    ),
    join(place, "x/y/z/out"),
  );

  const files = Object.keys(contents(place));
  expect(files.filter((path) => !/^x\/y\/z\/out\/(index\.html|pages\/[\w.-]+)$/.test(path))).toEqual([]);
  expect(new Set(files.map((path) => path.toLowerCase())).size).toBe(files.length);
  const sourcePages = reachablePages(top).filter((page) =>
    readFileSync(page, "utf8").includes('aria-label="Source"'),
  );
  expect(sourcePages).toHaveLength(paths.length);
});

test("a rerun deletes its stale pages and nothing else", async () => {
  const root = scratch(SAMPLE_SOURCES);
  const theirs = {
    "lcov.info": "1",
    "pages/notes.html": "2",
    "pages/mine-0123456789ab.html": "3",
    "old/index.html": "4",
  };
  const out = scratch(theirs);
  const top = await written("html", sampleReport(root, { changes: new Map([["src/main.c", [4]]]) }), out);
  copyFileSync(top, join(out, "pages/saved.html"));
  theirs["pages/saved.html"] = readFileSync(top, "utf8");

  const smaller = reportOf(root, [fileWith("gone.c")]);
  const fresh = scratch();
  await written("html", smaller, out);
  await written("html", smaller, fresh);
  expect(contents(out)).toEqual({ ...contents(fresh), ...theirs });
});

test("reports that go into one folder at once all succeed, and leave one of them whole", async () => {
  const tracefile = (name) =>
    Array.from({ length: 300 }, (_, i) => `SF:${name}${i}.c\nDA:1,1\nend_of_record\n`);
  const names = ["a", "b", "c"];
  const cwd = scratch(Object.fromEntries(names.map((name) => [`${name}.info`, tracefile(name).join("")])));
  await Promise.all(names.map((name) => promisify(execFile)(TSGCOV, ["report", `${name}.info`], { cwd })));
  // A page for each source, the top page and the list of all files.
  expect(reachablePages(join(cwd, "coverage/index.html"))).toHaveLength(302);
  expect(Object.keys(contents(join(cwd, "coverage"))).filter((path) => path.endsWith(".html"))).toHaveLength(
    302,
  );
}, 60_000);

test("a link in a page's place is replaced, and not written through", async () => {
  const out = scratch({ mine: "kept", backup: "kept" });
  sh("mkdir pages && ln -s ../mine pages/tsgcov.css && ln backup pages/tsgcov-page.js", out);
  await written("html", reportOf("/p", []), out);
  for (const name of ["mine", "backup"]) expect(readFileSync(join(out, name), "utf8")).toBe("kept");
});

test("a link in the place of the folder of pages is refused", async () => {
  const [out, elsewhere] = [scratch(), scratch()];
  sh(`ln -s ${elsewhere} pages`, out);
  await expect(written("html", reportOf("/p", []), out)).rejects.toThrow("is a link");
  expect(readdirSync(elsewhere)).toEqual([]);
});

test("the title heads the pages as text, and the colour limits decide the colours", async () => {
  const topPage = async (rest) =>
    readFileSync(await written("html", sampleReport("/p", rest), scratch()), "utf8");
  const page = await topPage({ title: "Core <2>", colorLimits: [30, 58] });
  expect(page).toMatch(/<title>Core &lt;2&gt;<\/title>.*<h1>Core &lt;2&gt;<\/h1>/s);
  // 7 of 12 lines.
  expect(page).toContain('<div class="high"><dt>Lines');
  expect(await topPage({})).toContain('<div class="low"><dt>Lines');
});

test("functions that share a line each have its figures", async () => {
  const functions = ["f", "g"].map((name) => functionWith(2, 2, { [name]: 1 }));
  const branches = [{ line: 2, owner: "", block: 0, counts: [1, 0, null, 4, 5], throws: [] }];
  const page = await sourcePageOf("/p", fileWith("a.c", { 1: 0, 2: 1, 3: 0 }, { functions, branches }));
  const table = /<table class="functions">.*<\/table>/s.exec(page)[0];
  expect(table.match(/\d+ \/ \d+/g)).toEqual(["1 / 1", "3 / 5", "1 / 1", "3 / 5"]);
});

test("the page of changes shows changed code that was never compiled", async () => {
  const top = await written("html", namedReport({ changes: new Map([["port.c", [2]]]) }), scratch());
  const page = reachablePages(top).find((path) => path.includes("/changes-"));
  expect(readFileSync(page, "utf8")).toContain('<div class="uncompiled changed" id="F0L2">');
});

test("a folder says that it holds code that was never compiled, and not that nothing is missed", async () => {
  const report = reportOf("/p", [fileWith("a.c")]);
  report.coverage.uncompiled = ["x/b.c", "x/y/c.c"].map((path) => ({ path, whole: true, functions: [] }));
  const top = readFileSync(await written("html", report, scratch()), "utf8");
  expect(top).toMatch(/never compiled in 2 files<\/small><\/th>(<td class="none">&ndash;<\/td>)+<\/tr>/);
});

test("a report without test records has nothing about tests", async () => {
  const out = scratch();
  await written("html", sampleReport(scratch(SAMPLE_SOURCES)), out);
  expect(Object.keys(contents(out)).filter((path) => path.includes("test"))).toEqual([]);
  expect(readFileSync(join(out, "index.html"), "utf8")).not.toContain("Tests");
});

test("pages show the given time, and nothing of the machine or the network", async () => {
  const [root, out] = [scratch(SAMPLE_SOURCES), scratch()];
  const pages = reachablePages(await written("html", sampleReport(root), out));
  // The top page, the list of all files, two folders and four sources.
  expect(pages).toHaveLength(8);
  for (const page of pages) expect(readFileSync(page, "utf8")).toContain("2001-09-09 01:46 UTC");
  const everything = Object.values(contents(out)).join("");
  expect(everything).not.toContain(root);
  expect(everything).not.toMatch(/https?:| style=|<style|<script>/);
});

test("a report with no files has a top page", async () => {
  const top = await written("html", reportOf("/", []), scratch());
  expect(readFileSync(top, "utf8")).toContain("0 files");
});

test("counts past the end of a source are kept, with a notice", async () => {
  const page = await sourcePageOf(
    scratch({ "a.y": "one\ntwo\n" }),
    fileWith("a.y", { 2: 1, 4000000000: 2 ** 40 }),
  );
  expect(page).toContain("past the end of this file, which has 2 lines");
  expect(page.match(/(?<=id="L)\d+/g)).toEqual(["1", "2", "4000000000"]);
  expect(page).toContain("1,099,511,627,776");
});

test.each([
  ["Latin-1 and CRLF", Buffer.from("a\f\r\ncafé\r\n", "latin1"), "windows-1252", 0],
  ["UTF-8 with a stray byte", Buffer.concat([Buffer.of(0xa9), Buffer.from("\ncafé\n")]), undefined, 1],
  ["UTF-16", Buffer.from("\ufeffa\ncafé", "utf16le"), undefined, 0],
  ["UTF-16 with no mark", Buffer.from("a\ncafé", "utf16le"), "utf-16le", 0],
  ["UTF-8 with its mark, among others in Cyrillic", Buffer.from("\ufeffa\ncafé"), "windows-1251", 0],
])("a source in %s keeps its text and line numbers", async (_, bytes, sourceEncoding, warned) => {
  const warnings = [];
  const settings = { sourceEncoding, onWarning: (message) => warnings.push(message) };
  const page = await sourcePageOf(scratch({ "a.c": bytes }), fileWith("a.c"), settings);
  expect(page).toMatch(/id="L2".*<code>café\n/);
  expect(warnings.filter((message) => message.includes("--source-encoding"))).toHaveLength(warned);
});

test("a source that is a pipe is not waited for", async () => {
  const root = scratch();
  sh("mkfifo a.c", root);
  expect(await sourcePageOf(root, fileWith("a.c"))).toContain("The source file was not found");
});

test("a folder that cannot be written is named, and gets no top page", async () => {
  const out = scratch();
  writeFileSync(join(out, "pages"), "in the way");
  await expect(written("html", sampleReport(out), out)).rejects.toThrow(/pages.*: cannot write it/);
  expect(existsSync(join(out, "index.html"))).toBe(false);
});

test("a very long function name is shortened, and can be opened", async () => {
  const name = `_Z1fI${"i".repeat(50)}Evv`;
  const page = await sourcePageOf(
    "/p",
    fileWith("a.cc", { 1: 1 }, { functions: [functionWith(1, 1, { [name]: 1 })] }),
  );
  expect(page).toContain(">f&lt;…&gt;()</a>");
  // Only c++filt gives the return type, and this suite runs without it too.
  expect(page).toContain(`f&lt;${"int, ".repeat(49)}int&gt;()`);
});
