/** The XML formats, as libxml2 reads them. */
import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { scratch } from "../support/cli.js";
import {
  fileWith,
  functionWith,
  ODD_NAME,
  rendered,
  reportOf,
  sampleReport,
} from "../support/sample-report.js";

/** Gives a function from an XPath expression to its value. It throws if the XML is not well-formed. */
async function reader(format, report = sampleReport("/R&D")) {
  const input = await rendered(format, report);
  return (path) =>
    execFileSync("xmllint", ["--nonet", "--xpath", `string(${path})`, "-"], {
      input,
      encoding: "utf8",
    }).trimEnd();
}

test.each(["cobertura", "istanbul:cobertura"])(
  "%s has the totals, both stated and line by line",
  async (format) => {
    const read = await reader(format);
    const stated = ["lines-covered", "lines-valid", "branches-covered", "branches-valid", "branch-rate"];
    expect(stated.map((name) => read(`/coverage/@${name}`))).toEqual(["7", "12", "5", "10", "0.5"]);
    expect([read("count(//class/lines/line[@hits > 0])"), read("count(//class/lines/line)")]).toEqual([
      "7",
      "12",
    ]);
    expect(read("//class[@filename='src/main.c']/lines/line[@number=4]/@condition-coverage")).toBe(
      "25% (1/4)",
    );
    expect(read("//source")).toBe("/R&D");
    expect(read(`//class[@filename='${ODD_NAME}']//method/@name`)).toBe('odd<"&>');
    expect(read("//class[@filename='src/util/max.hpp']//method/@name")).toBe(
      "double max<double>(double, double)",
    );
  },
);

test("cobertura has a package for each folder, and gives each method its lines and a name of its own", async () => {
  const functions = [functionWith(1, 0, { f: 1 }), functionWith(5, 6, { f: 0 })];
  const files = [
    fileWith("a/b.c", { 1: 1, 2: 0, 5: 0, 9: 1 }, { functions }),
    fileWith("a/b/c.c"),
    fileWith("a/d.c"),
  ];
  const read = await reader("cobertura", reportOf("/p", files));
  expect([read("count(//package[@name='a']//class)"), read("//package[2]/@name")]).toEqual(["2", "a.b"]);
  expect([read("//method[1]/@line-rate"), read("count(//method[1]//line)")]).toEqual(["0.5", "2"]);
  expect([read("//method[2]/@name"), read("count(//method[2]//line)")]).toEqual(["f #2", "1"]);
});

test("sonarqube has every line and branch", async () => {
  const read = await reader("sonarqube");
  const sums = [
    "count(//*[@covered='true'])",
    "count(//lineToCover)",
    "sum(//@coveredBranches)",
    "sum(//@branchesToCover)",
  ];
  expect(sums.map(read)).toEqual(["7", "12", "5", "10"]);
  expect(read("/coverage[@version=1]/file[1]/@path")).toBe(ODD_NAME);
});

test("sonarqube leaves out a line 0, which its schema forbids", async () => {
  const read = await reader("sonarqube", reportOf("/p", [fileWith("a.c", { 0: 1, 3: 1 })]));
  expect(read("//lineToCover/@lineNumber")).toBe("3");
});

test("clover has the totals and the names", async () => {
  const read = await reader("istanbul:clover");
  const names = [
    "coveredstatements",
    "statements",
    "coveredconditionals",
    "conditionals",
    "coveredmethods",
    "methods",
  ];
  expect(names.map((name) => read(`//project/metrics/@${name}`))).toEqual(["7", "12", "5", "10", "3", "4"]);
  expect(read(`//file[@name='${ODD_NAME}']/@path`)).toBe(`/R&D/${ODD_NAME}`);
});

test.each([
  ["cobertura", "/coverage/@timestamp", "1000000000"],
  ["istanbul:cobertura", "/coverage/@timestamp", "1000000000000"],
  ["istanbul:clover", "/coverage/@generated", "1000000000000"],
])("%s has the given time", async (format, path, expected) => {
  expect((await reader(format))(path)).toBe(expected);
});

test.each(["cobertura", "sonarqube", "istanbul:cobertura", "istanbul:clover"])(
  "%s is well-formed with control characters and stray bytes in names",
  async (format) => {
    const file = fileWith(
      "é\x01\udce9😀.c",
      { 1: 1 },
      { functions: [functionWith(1, 1, { "f\0\uffff": 1 })] },
    );
    const read = await reader(format, reportOf("/p", [file]));
    expect(read("//@filename | //@path")).toMatch(/é\ufffd\ufffd😀\.c$/u);
  },
);

test.each(["cobertura", "istanbul:cobertura"])("%s names a function as c++filt does", async (format) => {
  const read = await reader(format);
  expect(read("count(//method[@name = 'double max<double>(double, double)'])")).toBe("1");
});

test("sonarqube leaves out lines past a source's end, and says so", async () => {
  const warnings = [];
  const files = [fileWith("g.y", { 2: 1, 3: 1, 7: 0 }), fileWith("gone.c", { 7: 1 })];
  const report = reportOf(scratch({ "g.y": "one\r\ntwo" }), files);
  const read = await reader("sonarqube", { ...report, onWarning: (message) => warnings.push(message) });
  expect([read("sum(//file[1]/*/@lineNumber)"), read("//file[2]/*/@lineNumber")]).toEqual(["2", "7"]);
  expect(warnings).toEqual([expect.stringMatching(/SonarQube.*: g\.y$/)]);
});

test("cobertura has no more hits than Jenkins can read", async () => {
  const read = await reader("cobertura", reportOf("/p", [fileWith("a.c", { 1: 2 ** 31, 2: 2 ** 31 - 2 })]));
  expect([read("//line[1]/@hits"), read("//line[2]/@hits")]).toEqual(["2147483647", "2147483646"]);
});

test.each([
  [200, 0],
  [400, 1],
])(
  "cobertura for %i files of 1,000 lines keeps every line, and warns %i times of GitLab's limit",
  async (count, warned) => {
    const counts = Object.fromEntries(Array.from({ length: 1000 }, (_, i) => [i + 1, i < 750 ? 1 : 0]));
    const functions = [functionWith(1, 1000, { f: 1 })];
    const files = Array.from({ length: count }, (_, i) => fileWith(`${i}.c`, counts, { functions }));
    const warnings = [];
    const xml = await rendered("cobertura", {
      ...reportOf("/p", files),
      onWarning: (message) => warnings.push(message),
    });
    expect([xml.length > 10 * 2 ** 20, warnings.length]).toEqual([warned > 0, warned]);
    expect(xml.match(/<line /g)).toHaveLength(count * 1002);
    expect(xml).toMatch(
      /<method name="f"[^>]* line-rate="0.75".*\n<lines>\n<line number="1" hits="1"\/>\n<line number="751" hits="0"/,
    );
  },
);
