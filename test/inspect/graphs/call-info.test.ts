import { expect, test } from "vitest";
import { parseCallInfo } from "../../../src/inspect/graphs/call-info.js";

// As GCC writes them: quotes and backslashes in names are not escaped.
const TEXT = String.raw`graph: { title: "we"ird\n.cc"
node: { title: "weird\n.cc:_ZN1AC2Ei" label: "A::A(int)\nwe"ird\n.cc:3:54\n16 bytes (static)" }
node: { title: "weird\n.cc:_ZN1AC1Ei" label: "A::A(int)\nwe"ird\n.cc:3:54" shape : triangle }
edge: { sourcename: "weird\n.cc:_ZN1AC1Ei" targetname: "weird\n.cc:_ZN1AC2Ei" label: "we"ird\n.cc:3:54" }
node: { title: "main" label: "T f() [with char C = '"' }]\nwe"ird\n.cc:8:5" }
edge: { sourcename: "main" targetname: "weird\n.cc:_ZN1AC1Ei" label: "C:\src\we"ird.cc:9:18" }
node: { title: "_Unwind_Resume" label: "unwind\n<built-in>" shape : ellipse }
edge: { sourcename: "main" targetname: "_Unwind_Resume" }
}
`;

test("calls, exports and aliases are read, whatever the names hold", () => {
  const calls = [
    { callee: "_ZN1AC1Ei", file: String.raw`C:\src\we"ird.cc`, line: 9 },
    { callee: "_Unwind_Resume", file: "", line: 0 },
  ];
  expect(parseCallInfo(TEXT, "a.ci")).toEqual({
    calls: new Map([["main", calls]]),
    exported: new Set(["main"]),
    aliases: new Map([["_ZN1AC1Ei", "_ZN1AC2Ei"]]),
  });
});

test.each([
  ["", "a.ci: not a call graph"],
  [TEXT.slice(0, TEXT.lastIndexOf("edge")), "a.ci: cut short"],
  [TEXT.replace("edge:", "egde:"), "a.ci: line 4 is neither"],
])("a damaged file is named with the cause (%#)", (text, message) => {
  expect(() => parseCallInfo(text, "a.ci")).toThrow(message);
});
