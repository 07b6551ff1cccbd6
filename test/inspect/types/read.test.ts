import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { windowOnBytes } from "../../../src/binary/open.js";
import { BuildTypes } from "../../../src/inspect/types/read.js";
import { scratch, tsgcov } from "../../support/cli.js";

const FIXTURES = join(import.meta.dirname, "fixtures");
const OBJECTS = readdirSync(FIXTURES).filter((name) => /\.(elf|macho|coff)$/.test(name));

test.each(OBJECTS)("%s gives each type that another object could define too", (name) => {
  const types = new BuildTypes();
  types.add(windowOnBytes("a.o", readFileSync(join(FIXTURES, name))));
  const found = [...types.definitions.values()].flatMap((each) => [...each.values()]);
  expect(found.map(({ name, size, file, line }) => `${name} ${size} ${file}:${line}`).sort()).toEqual([
    // A struct with no name lies in a type unit of its own, apart from its typedef.
    ...(name.includes("type-units") ? [] : ["Label 5 /project/shapes.cpp:8"]),
    "geo::Path<2> 24 /project/shapes.cpp:6",
    "geo::Point 12 /project/shapes.cpp:2",
    "geo::Point::Tag 3 /project/shapes.cpp:4",
  ]);
});

test("an object that is cut short is a fault, and is named", () => {
  const whole = readFileSync(join(FIXTURES, "gcc-5.elf"));
  const cwd = scratch({ "a.o": whole, "b.o": whole.subarray(0, 900) });
  const { status, stdout } = tsgcov(["check", "--types"], { cwd });
  expect(status).toBe(1);
  expect(stdout).toMatch(/cannot be read \(1\)\n {2}\S*b\.o: it ends before/);
});
