import { expect, test } from "vitest";
import { MacroDefinitions } from "../../../src/suite/select/macros.js";
import { scratch } from "../../support/cli.js";

const HEADER = `#if 0
#define HERE __LINE__
#endif
#define LOG(text) put(HERE, text)
#define TWICE(HERE) (2 * HERE)
#define PING() PONG()
#define PONG() PING()
#define FOREIGN() OTHERS(1)
`;

test.each([
  [["LOG", "LOG("], true],
  [["TWICE", "TWICE("], false],
  [["PING", "PING("], false],
  [["FLAG"], true],
  [["put", "put(", "NULL"], false],
  [["FOREIGN", "FOREIGN("], true],
  [["assert", "assert("], true],
])("whether %j may expand to __LINE__", (words, expected) => {
  const macros = new MacroDefinitions([`${scratch({ "a.h": HEADER })}/a.h`], ["FLAG HERE"]);
  expect(macros.mayExpandTo(words, /^__LINE__$/)).toBe(expected);
});
