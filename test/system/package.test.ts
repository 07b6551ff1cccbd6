import { cpSync, existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PROJECT, scratch, sh } from "../support/cli.js";

const USE = `import { collect, type Plugin, totalsOf } from "tsgcov";
const covered: number = totalsOf((await collect(["calculator"], { jobs: 2 })).coverage.files).lines.covered;
export const plugin: Plugin = { name: "p", apiVersion: 1, setup: (host) => host.on("comment", ({ line }) => void line.toFixed()) };
console.log(covered > 0);
`;

test("the packed tarball installs outside the checkout, runs, and type-checks", () => {
  const folder = scratch({ "package.json": '{ "private": true, "type": "module" }', "use.ts": USE });
  cpSync(join(PROJECT, "examples/calculator"), join(folder, "calculator"), { recursive: true });
  // It is packed from a copy, since packing builds, and other tests are running this checkout's build.
  const source = scratch();
  sh(
    `git ls-files -z --cached --others --exclude-standard | xargs -0 cp --parents -t "${source}"; ln -s "$PWD/node_modules" "${source}"`,
    PROJECT,
  );
  sh(`npm pack --pack-destination "${folder}"`, source);
  sh("npm install --prefer-offline ./tsgcov-*.tgz", folder);
  expect(readdirSync(join(folder, "node_modules/tsgcov")).sort()).toEqual([
    "LICENSE",
    "README.md",
    "assets",
    "bin",
    "dist",
    "package.json",
    "schema",
  ]);

  expect(sh("node_modules/.bin/tsgcov report calculator --jobs 2", folder)).toContain("src/stack.c");
  for (const name of ["lcov.info", "index.html"])
    expect(existsSync(join(folder, "coverage", name))).toBe(true);
  expect(sh("node_modules/.bin/tsgcov-gcov --version", folder)).toContain("gcov");
  sh(`"${join(PROJECT, "node_modules/.bin/tsc")}" --strict --module nodenext --target es2022 use.ts`, folder);
  expect(sh("node use.js", folder, { FORCE_COLOR: undefined })).toBe("true\n");
}, 400_000);
