import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";
import { noImportCircles } from "./scripts/no-import-circles.js";

/** The folders of src/, in the order that data flows. Each may import only from those before it. */
const LAYERS = [
  "base",
  "io",
  "git",
  "wire",
  "gcno",
  "gcda",
  "binary",
  "llvm",
  "flow",
  "source",
  "coverage",
  "build",
  "measure",
  "import",
  "branches",
  "passes",
  "pipeline",
  "review",
  "report",
  "plugin",
  "counts",
  "suite",
  "inspect",
  "upload",
  "front-ends",
  "cli",
];

/** What a layer must not use: patterns of `imports`, properties of `process`, and selectors of `syntax`. */
function limitsOf(layer) {
  return [
    layer !== "cli" && oneWayImports(layer),
    layer !== "cli" && NO_PRINTING,
    layer !== "io" && NO_NATIVE_PATHS,
  ].filter(Boolean);
}

function oneWayImports(layer) {
  const later = `^(\\.\\.[/])+(${LAYERS.slice(LAYERS.indexOf(layer) + 1).join("|")})[/]`;
  const message = `src/${layer} may import only from the folders before it; see docs/architecture.md.`;
  return { message, imports: [later] };
}

const NO_PRINTING = {
  message: "Only src/cli prints or exits.",
  process: ["exit", "exitCode", "stdout", "stderr"],
};

const BACKSLASH = String.raw`"\\"`;
const NO_NATIVE_PATHS = {
  message: "Only src/io knows a system's separator. Use io/paths.ts or io/foreign-paths.ts.",
  imports: ["^(node:)?path([/]|$)"],
  process: ["cwd"],
  syntax: [
    `CallExpression[callee.property.name=/^(split|includes)$/][arguments.0.value=${BACKSLASH}]`,
    `CallExpression[arguments.0.value=${BACKSLASH}][arguments.1.value="/"]`,
    // A regular expression for a backslash alone, or for a class of the two separators.
    String.raw`CallExpression[arguments.0.regex.pattern="\\\\"][arguments.1.value="/"]`,
    String.raw`Literal[regex.pattern=/\[\^?(\\\\\\?[/]|\\?[/]\\\\)\]/]`,
  ],
};

const layerRules = LAYERS.map((layer) => {
  const entries = (key, entryOf) =>
    limitsOf(layer).flatMap(({ message, [key]: values = [] }) =>
      values.map((value) => ({ ...entryOf(value), message })),
    );
  return {
    files: [`src/${layer}/**`],
    rules: {
      "no-restricted-imports": ["error", { patterns: entries("imports", (regex) => ({ regex })) }],
      "no-restricted-syntax": [
        "error",
        ...entries("imports", (regex) => ({ selector: `ImportExpression[source.value=/${regex}/]` })),
        ...entries("syntax", (selector) => ({ selector })),
      ],
      "no-restricted-properties": [
        "error",
        ...entries("process", (property) => ({ object: "process", property })),
      ],
      "no-console": layer === "cli" ? "off" : "error",
    },
  };
});

export default defineConfig(
  { ignores: ["dist/", "coverage/"] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["assets/**"], languageOptions: { sourceType: "script", globals: globals.browser } },
  {
    files: ["src/**/*.ts"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    plugins: { tsgcov: { rules: { "no-import-circles": noImportCircles } } },
    rules: {
      "tsgcov/no-import-circles": "error",
      // The one enum, `WORD`, names only some of the codes that a token may have.
      "@typescript-eslint/no-unsafe-enum-comparison": "off",
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  { files: ["bin/*.js", "**/*.cjs"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  layerRules,
);
