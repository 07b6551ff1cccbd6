import { expect, test } from "vitest";
import { Selection } from "../../../src/suite/select/selection.js";

const TESTS = [
  { name: "start", after: [], needs: [] },
  { name: "ask", after: ["start"], needs: ["start"] },
  { name: "tell", after: ["start"], needs: ["start"] },
  { name: "stop", after: ["start", "ask", "tell"], needs: ["start"] },
  { name: "other", after: [], needs: [] },
];

test.each([
  [false, ["ask", "start", "stop"]],
  [true, ["ask", "start", "stop", "tell"]],
])("a fixture's other users are needed only where it may start a server: %j", (serves, expected) => {
  const selection = new Selection();
  selection.add("changed", ["ask"]);
  selection.addNeighbours(TESTS, () => serves);
  expect(selection.sorted()).toEqual(expected);
});
