// An ESLint rule against modules that import each other. The rules of the usual plugins let imports of types pass,
// though those tie two files together for a reader just the same.
import { existsSync, readFileSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import ts from "typescript";

const importsByFile = new Map();

/** The project's modules that a file imports. */
function importsOf(file) {
  if (!importsByFile.has(file)) {
    const paths = ts
      .preProcessFile(readFileSync(file, "utf8"))
      .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
      .map(({ fileName }) => resolve(dirname(file), fileName.replace(/\.js$/, ".ts")));
    importsByFile.set(file, paths.filter(existsSync));
  }
  return importsByFile.get(file);
}

/** The shortest chain of imports that leads from a file back to it. */
function circleThrough(start) {
  const chains = new Map([[start, [start]]]);
  for (const [file, chain] of chains) {
    for (const next of importsOf(file)) {
      if (next === start) return [...chain, start];
      if (!chains.has(next)) chains.set(next, [...chain, next]);
    }
  }
  return undefined;
}

export const noImportCircles = {
  meta: { type: "problem" },
  create: (context) => ({
    Program(node) {
      const circle = circleThrough(context.filename)?.map((file) => relative(context.cwd, file));
      if (circle) context.report({ node, message: `These modules import each other: ${circle.join(" > ")}` });
    },
  }),
};
