import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

/** The folders of src/, in the order that data flows. Each may import only from those before it. */
const LAYERS = [
  "base",
  "wire",
  "io",
  "gcno",
  "gcda",
  "flow",
  "source",
  "git",
  "coverage",
  "build",
  "measure",
  "import",
  "records",
  "passes",
  "pipeline",
  "report",
  "plugin",
  "tools",
  "cli",
];

const oneWayImports = LAYERS.slice(0, -1).map((layer, index) => {
  const later = `^(\\.\\.[/])+(${LAYERS.slice(index + 1).join("|")})[/]`;
  const message = `src/${layer} may import only from the folders before it; see docs/architecture.md.`;
  return {
    files: [`src/${layer}/**`],
    rules: {
      "no-restricted-imports": ["error", { patterns: [{ regex: later, message }] }],
      "no-restricted-syntax": ["error", { selector: `ImportExpression[source.value=/${later}/]`, message }],
      "no-console": "error",
      "no-restricted-properties": [
        "error",
        ...["exit", "exitCode", "stdout", "stderr"].map((property) => ({
          object: "process",
          property,
          message: "Only src/cli prints or exits.",
        })),
      ],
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
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  { files: ["bin/*.js", "**/*.cjs"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  oneWayImports,
);
