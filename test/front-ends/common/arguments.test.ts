import { expect, test } from "vitest";
import { parseArguments } from "../../../src/front-ends/common/arguments.js";
import { flagsOf } from "../../../src/front-ends/common/flags.js";
import { FLAGS } from "../../../src/front-ends/gcovr/flags.js";
import { TOOLS } from "../../../src/front-ends/lcov/flags.js";

/** Each flag as `setting=value`, or `!setting` where it turns that off; then the operands. */
function parse(tool, line) {
  const [flags, style] =
    tool === "gcovr" ? [flagsOf(FLAGS), "python"] : [flagsOf(...TOOLS[tool].flags), "perl"];
  const { entries, operands } = parseArguments(line.split(" "), flags, style);
  const words = entries.map(
    ({ setting, isOn, value }) => `${isOn ? "" : "!"}${setting}${value && `=${value}`}`,
  );
  return [...words, ...operands].join(" ");
}

test.each([
  ["lcov", "--directory=a -d b -c", "folder=a folder=b capture"],
  ["lcov", "--remove a.info x -o a.info y", "remove=a.info output=a.info x y"],
  ["lcov", "-q -q --no-external", "quiet quiet !external"],
  ["lcov", "--rc a=b=c --Capture", "rc=a=b=c capture"],
  ["lcov", "--parallel --summary a.info", "cosmetic summary=a.info"],
  ["lcov", "-j 4 -r a.info -- -x", "cosmetic=4 remove=a.info -x"],
  ["lcov", "-c -o -", "capture output=-"],
  ["geninfo", "build --output-file a.info", "output=a.info build"],
  ["genhtml", "-output-directory out a.info", "output=out a.info"],
  ["genhtml", "--output out a.info", "output=out a.info"],
  ["genhtml", "--demangle-cpp filtered.info --sort", "demangle cosmetic filtered.info"],
  ["genhtml", "--demangle-cpp c++filt a.info", "demangle=c++filt a.info"],
  ["gcovr", "-srSRC build", "summary root=SRC build"],
  ["gcovr", "--sonarqube -o f", "sonarqube output=f"],
  ["gcovr", "--html f --html-details", "html=f htmlDetails"],
  ["gcovr", "-x -j 4 -j build", "cobertura cosmetic=4 cosmetic build"],
  ["gcovr", "--gcov-ignore-parse-errors build", "cosmetic build"],
  ["gcovr", "--gcov-ignore-parse-errors negative_hits.warn", "cosmetic=negative_hits.warn"],
  ["gcovr", "--print-sum --object-directory=b", "summary objectFolder=b"],
])("%s %s is read as the real tool reads it", (tool, line, expected) => {
  expect(parse(tool, line)).toBe(expected);
});

test.each([
  ["lcov", "--captrue", 'Did you mean "--capture"?'],
  ["lcov", "--no", "ambiguous"],
  ["lcov", "-c -d", "-d needs a value"],
  ["lcov", "--capture=1", "--capture takes no value"],
  ["gcovr", "-sZ", 'unknown option "-Z"'],
  ["gcovr", "--Root .", 'unknown option "--Root"'],
])("%s %s is an error", (tool, line, message) => {
  expect(() => parse(tool, line)).toThrow(message);
});

test.each([...Object.values(TOOLS).map(({ name, flags }) => [name, flags]), ["gcovr", [FLAGS]]])(
  "no two flags of %s have one name",
  (_, tables) => {
    const names = flagsOf(...tables).flatMap((flag) => flag.names);
    expect(names.filter((name, at) => names.indexOf(name) !== at)).toEqual([]);
  },
);
