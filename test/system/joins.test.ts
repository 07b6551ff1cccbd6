// Random programs, built by GCC and clang at two levels. Every build makes the same few calls, so each has the same
// outcomes missed, and a miss that a join loses was added to another outcome's count.
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { collect, writeReport } from "../../dist/index.js";
import { scratch, sh, tsgcov } from "../support/cli.js";
import { FLAGS, randomProgram } from "../support/random-programs/program.js";

const SEED = Number(process.env.TSGCOV_SEED ?? 1);
const FUNCTIONS = 40;
const BUILDS = ["gcc-O0", "gcc-O2", "clang-O0", "clang-O2"];
const PAIRS = BUILDS.flatMap((one, i) => BUILDS.slice(i + 1).map((other) => [one, other]));

const branchesOf = (file) =>
  file.branches.flatMap(({ line, counts, outcomes }) =>
    counts.map((count, i) => {
      const outcome = outcomes?.[i];
      const name =
        outcome && outcome.kind !== "macro" ? JSON.stringify(Object.entries(outcome).sort()) : undefined;
      return { line, count: count ?? 0, name };
    }),
  );
const missesOf = (file) => branchesOf(file).filter(({ count }) => count === 0);

function countsByName(file) {
  const counts = new Map();
  for (const { name, count } of branchesOf(file))
    if (name) counts.set(name, [...(counts.get(name) ?? []), count]);
  return counts;
}

describe.each(["c", "cpp"])("a random program in %s", (extension) => {
  let root;
  const known = new Map();
  const fileOf = (...inputs) => {
    if (!known.has(`${inputs}`)) known.set(`${inputs}`, read(inputs));
    return known.get(`${inputs}`);
  };
  const read = async (inputs) =>
    (
      await collect(
        inputs.map((name) => join(root, name)),
        { root, jobs: 1 },
      )
    ).coverage.files.find(({ path }) => path === `program.${extension}`);

  beforeAll(async () => {
    const { files } = randomProgram(SEED, extension, FUNCTIONS);
    const driver = `project/driver.${extension}`;
    const top = realpathSync(mkdtempSync(join(tmpdir(), "tsgcov-test-")));
    for (const [path, text] of Object.entries<string>(files)) {
      mkdirSync(dirname(join(top, path)), { recursive: true });
      writeFileSync(join(top, path), path === driver ? text.replace("call < calls[0]", "call < 2") : text);
    }
    root = join(top, "project");
    const build = (name, compiler, flags) => {
      const compile = `${compiler} -w -c ${FLAGS.map((flag) => `'${flag}'`).join(" ")}`;
      sh(
        `mkdir ${name} && ${compile} ${flags} program.${extension} -o ${name}/program.o && ${compile} driver.${extension}
         ${compiler} ${flags} ${name}/program.o driver.o -o program && ./program && rm program ${name}/program.o`,
        root,
      );
    };
    const compilers = extension === "c" ? { gcc: "gcc", clang: "clang" } : { gcc: "g++", clang: "clang++" };
    for (const name of BUILDS) {
      const [compiler, level] = name.split("-");
      build(name, compilers[compiler], `--coverage -${level}`);
      const { coverage } = await collect([join(root, name)], { root, jobs: 1 });
      for (const format of ["json", "lcov", "cobertura"])
        await writeReport(coverage, format, join(root, `${name}.${format}`));
    }
    return () => rmSync(top, { recursive: true });
  });

  /** The misses that all inputs have and their join lacks, as far as names or lines can show it. */
  async function vanished(inputs) {
    const [joined, ...alone] = await Promise.all([
      fileOf(...inputs),
      ...inputs.map((input) => fileOf(input)),
    ]);
    const [first, ...others] = alone.map(missesOf);
    const left = missesOf(joined);
    const taken = new Set(branchesOf(joined).flatMap(({ name, count }) => (name && count > 0 ? name : [])));
    const common = first.filter(({ line, name }) =>
      others.every((misses) =>
        misses.some((miss) => (name && miss.name ? miss.name === name : miss.line === line)),
      ),
    );
    expect(common.length).toBeGreaterThan(FUNCTIONS);
    // A named branch may move to the line that another compiler shows it on.
    const named = alone.flatMap(missesOf).filter(({ name }) => name);
    const [leftLines, leftNames] = [
      new Set(left.map(({ line }) => line)),
      new Set(left.map(({ name }) => name)),
    ];
    const isLeft = ({ line, name }) =>
      leftLines.has(line) ||
      named.some(
        (each) =>
          (each.name === name && leftLines.has(each.line)) ||
          (each.line === line && leftNames.has(each.name)),
      );
    return common.filter((miss) => taken.has(miss.name) || !isLeft(miss));
  }

  test.each([...(extension === "c" ? PAIRS : []), BUILDS].map((builds) => [builds]))(
    "what each of %j misses, their join misses",
    async (builds) => {
      const [first, ...rest] = builds;
      for (const [one, others] of [
        ["", ""],
        [".json", ".json"],
        ["", ".lcov"],
        [".lcov", ".lcov"],
        [".json", ".cobertura"],
      ]) {
        const inputs = [first + one, ...rest.map((name) => name + others)];
        expect.soft({ inputs, vanished: await vanished(inputs) }).toEqual({ inputs, vanished: [] });
      }
    },
  );

  test("an outcome that two compilers name has the sum of their counts, once", async () => {
    const [gcc, clang, both] = await Promise.all([
      fileOf("gcc-O0"),
      fileOf("clang-O0"),
      fileOf("gcc-O0", "clang-O0"),
    ]);
    const [inGcc, inClang] = [gcc, clang].map(countsByName);
    const joined = countsByName({ branches: both.branches.concat(both.spareBranches ?? []) });
    const shared = [...inGcc.keys()].filter((name) => inClang.has(name));
    expect(shared.length).toBeGreaterThan(4 * FUNCTIONS);
    const sumOf = (name) => [[...inGcc.get(name), ...inClang.get(name)].reduce((a, b) => a + b)];
    expect(shared.map((name) => joined.get(name))).toEqual(shared.map(sumOf));
  });

  test("neither the order nor the grouping of the inputs shows, nor the format of the output", () => {
    const report = (format, ...inputs) => {
      const path = `${inputs.join("+")}.${format}`;
      expect(
        tsgcov(["report", ...inputs, "--root", ".", "-f", `${format}=${path}`], { cwd: root }).status,
      ).toBe(0);
      return path;
    };
    const text = (path) => readFileSync(join(root, path), "utf8");
    const [a, b, c, d] = BUILDS.map((name) => `${name}.json`);
    const whole = report("json", a, b, c, d);
    expect(text(report("json", report("json", d, a), report("json", c, b)))).toBe(text(whole));
    expect(text(report("lcov", ...BUILDS))).toBe(text(report("lcov", report("json", ...BUILDS))));
  });
});

// Every compiler gives these functions the same lines, and no count of a line shows which branch is which.
test("one-line decisions that no build took stay missed in a join of builds, or of their lcov files", async () => {
  const root = scratch({
    "a.c": `int g;
      int first(int n) { if (n < 0) g++; return n; }
      int second(int n) { return n < 0 ? g : n + 2; }
      int main(void) { return first(0) + second(1) - 3; }\n`,
  });
  const compilers = ["gcc", "clang-16", "clang-19"];
  for (const name of compilers) {
    sh(`mkdir ${name} && cd ${name} && ${name} --coverage ../a.c -o a && ./a`, root);
    tsgcov(["report", name, "--root", ".", "-f", `lcov=${name}.info`], { cwd: root });
  }
  const figures = (...inputs) =>
    tsgcov(["report", ...inputs, "--root", ".", "-f", "lcov=-"], { cwd: root }).stdout.match(/^BR[FH]:\d+/gm);
  for (const inputs of [compilers, compilers.map((name) => `${name}.info`), ["clang-16", "clang-19.info"]])
    expect(figures(...inputs)).toEqual(["BRF:4", "BRH:2"]);
  const { coverage } = await collect(
    ["clang-19", "clang-19.info"].map((name) => join(root, name)),
    { root },
  );
  expect(coverage.files[0].branches.map(({ counts }) => counts.toSorted())).toEqual([
    [0, 2],
    [0, 2],
  ]);
});
