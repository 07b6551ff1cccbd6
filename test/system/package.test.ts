import { cpSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { buildSync } from "esbuild";
import { beforeAll, expect, test } from "vitest";
import { PROJECT, scratch, sh } from "../support/cli.js";
import { git } from "./upload/server.js";

/** .ci/run names a second release of Node. What one release has built must run on the other. */
const NODES = [process.execPath, process.env.TSGCOV_OTHER_NODE].filter(Boolean);

const USE = `import { collect, type Plugin, totalsOf } from "tsgcov";
const covered: number = totalsOf((await collect(["calculator"], { jobs: 2 })).coverage.files).lines.covered;
export const plugin: Plugin = { name: "p", apiVersion: 1, setup: (host) => host.on("comment", ({ line }) => void line.toFixed()) };
console.log(covered > 0);
`;

/** Calls each export, and writes each format, so that a library that only development installs would show. */
const EVERY_EXPORT = `import { readFileSync } from "node:fs";
import * as api from "tsgcov";
const called = new Set();
const t = new Proxy({ ...api }, { get: (exports, name) => (called.add(name), exports[name]) });
const { coverage, problems } = await t.collect(["calculator"]);
for (const format of "text lcov json csv cobertura sonarqube markdown gaps-json badge html istanbul:json".split(" "))
  await t.writeReport(coverage, format, "out/" + format.replace(":", "-"));
const [notes, counts] = ["gcno", "gcda"].map((suffix) => readFileSync("calculator/build/stack." + suffix));
const checks = [
  t.totalsOf((await t.collect(["out/json", "out/lcov", "out/cobertura"])).coverage.files).lines.covered > 0,
  !problems.some(t.isUnusable),
  notes.equals(t.encodeNotes(t.decodeNotes(notes, "a"))),
  counts.equals(t.encodeCounts(t.decodeCounts(counts, "a"))),
  t.sumCounts(["calculator/build/stack.gcda"]).length === counts.length,
  t.parseVersion("B22*").text === "B22*",
  [t.cfgChecksum(2, []), t.functionIdent("f"), t.linenoChecksum(1, "a.c", "f"), t.objectChecksum([])].every(Number.isInteger),
  new t.FormatError("a", "b") instanceof t.TsgcovError,
];
console.log(JSON.stringify({ failed: checks.indexOf(false), unused: Object.keys(api).filter((name) => !called.has(name)) }));
`;

/** A repository with this checkout's files. Installing builds, and other tests are running this checkout's build. */
let source;
beforeAll(() => {
  source = mkdtempSync(join(tmpdir(), "tsgcov-test-"));
  sh(`git ls-files -z --cached --others --exclude-standard | xargs -0 cp --parents -t "${source}"`, PROJECT);
  git("init -q && git add -A", source);
  git("commit -q -m source", source);
  return () => rmSync(source, { recursive: true, force: true });
});

function tarball() {
  const folder = scratch();
  sh(`ln -s "${join(PROJECT, "node_modules")}" . && npm pack --pack-destination "${folder}"`, source);
  return join(folder, readdirSync(folder)[0]);
}

test.each([
  ["a tarball", tarball],
  ["a git URL", () => `git+file://${source}`],
])(
  "the package installs outside the checkout from %s, runs on each Node, and type-checks",
  (_, origin) => {
    const folder = scratch({
      "package.json": '{ "private": true, "type": "module" }',
      "use.ts": USE,
      "every.js": EVERY_EXPORT,
    });
    cpSync(join(PROJECT, "examples/calculator"), join(folder, "calculator"), { recursive: true });
    sh(`npm install --prefer-offline --no-audit "${origin()}"`, folder);
    const installed = join(folder, "node_modules/tsgcov");
    expect(readdirSync(installed).sort()).toEqual([
      "CHANGELOG.md",
      "LICENSE",
      "README.md",
      "assets",
      "bin",
      "dist",
      "package.json",
      "schema",
    ]);
    expect(existsSync(join(folder, "node_modules/@types"))).toBe(false);

    // Bundling fails if a module that the API loads, however seldom, was left out of the install.
    const entryPoints = [join(installed, "dist/index.js"), join(installed, "dist/**/*worker.js")];
    buildSync({ entryPoints, bundle: true, platform: "node", format: "esm", outdir: scratch() });
    sh(
      `"${join(PROJECT, "node_modules/.bin/tsc")}" --strict --module nodenext --target es2022 use.ts`,
      folder,
    );

    for (const node of NODES) {
      const env = {
        PATH: `${folder}/node_modules/.bin:${dirname(node)}:${process.env.PATH}`,
        FORCE_COLOR: undefined,
      };
      const output = scratch();
      expect(
        sh(
          `tsgcov report calculator --jobs 2 -o ${output} -f text -f lcov -f html -f istanbul:html`,
          folder,
          env,
        ),
      ).toContain("src/stack.c");
      for (const name of ["lcov.info", "index.html", "istanbul-html/base.css"])
        expect(existsSync(join(output, name))).toBe(true);
      expect(sh("tsgcov-gcov --version", folder, env)).toContain("gcov");
      expect(sh("node use.js", folder, env)).toBe("true\n");
      expect(JSON.parse(sh("mkdir -p out && node every.js", folder, env))).toEqual({
        failed: -1,
        unused: [],
      });
    }
  },
  600_000,
);
