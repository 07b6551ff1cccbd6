import { expect, test } from "vitest";
import { holdsNoDecision } from "../../src/source/statements.js";

/** `@` marks the line in question. */
function isPlain(text) {
  const lines = `{\n${text}\n}`.split("\n");
  return holdsNoDecision(
    lines.map((line) => line.replace("@", "")),
    lines.findIndex((line) => line.includes("@")) + 1,
  );
}

test.each([
  "@delete p; // if any",
  "@static Table table(load());",
  "@}",
  "@} catch (const Error& e) {",
  "@auto* d = dynamic_cast<D*>(b);",
  '@std::vector<std::string> v{"if", "?"};',
  "if (a) {\n@list.add(derived);\n}",
])("%j holds no decision", (text) => {
  expect(isPlain(text)).toBe(true);
});

test.each([
  "@if (p) delete p;",
  "bool both = a &&\n@b;",
  "@x = a\n? b : c;",
  "for (i = 0;\n@i < n;\ni++) {",
  "for (i = 0;\ni < n;\n@i++) {",
  "@CHECK(new Thing);",
  "@check(x);",
  "@return check(x);",
  "@RETURN_ON_ERROR;",
  "@} while (x);",
  "if (any(v, [] {\nreturn a;\n@}))\nstop();",
])("%j may hold one", (text) => {
  expect(isPlain(text)).toBe(false);
});
