/** Runs the steps of action.yml as GitHub's runner would. */
import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parse } from "yaml";
import { environment, PROJECT, scratch } from "./cli.js";

const ACTION = parse(readFileSync(join(PROJECT, "action.yml"), "utf8"));

function inputsFrom(given) {
  const unknown = Object.keys(given).filter((name) => !(name in ACTION.inputs));
  if (unknown.length > 0) throw new Error(`the action has no input ${unknown}`);
  const defaults = Object.entries(ACTION.inputs).map(([name, input]) => [name, input.default]);
  return { ...Object.fromEntries(defaults), ...given };
}

/** The action's expressions are paths into a context, alone or in `toJSON`. */
function valueOf(expression, contexts) {
  const path = /^toJSON\((.*)\)$/.exec(expression)?.[1];
  if (path) return JSON.stringify(valueOf(path, contexts));
  return expression.split(".").reduce((value, key) => value?.[key], contexts) ?? "";
}

function evaluate(text, contexts) {
  return text.replace(/\$\{\{ (.*?) \}\}/g, (_, expression) => valueOf(expression, contexts));
}

function evaluateAll(texts, contexts) {
  return Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, evaluate(text, contexts)]));
}

/** After a failure, a step runs only if its condition says `always()`. */
function isRun(step, contexts, hasFailed) {
  const terms = step.if?.split(" && ") ?? [];
  if (hasFailed && !terms.includes("always()")) return false;
  return terms.every((term) => term === "always()" || valueOf(term, contexts));
}

/** Each gives its outputs. An entry is never replaced, and a prefix finds the newest. */
const CACHE_ACTIONS = {
  "actions/cache/save@v4"({ path, key }, cache) {
    if (!cache.has(key)) cache.set(key, readFileSync(path));
  },
  "actions/cache/restore@v4"({ path, key, "restore-keys": prefix }, cache) {
    const found = cache.has(key) ? key : [...cache.keys()].findLast((each) => each.startsWith(prefix));
    if (found) writeFileSync(path, cache.get(found));
    return { "cache-matched-key": found };
  },
};

function bash(script, options) {
  const args = ["--noprofile", "--norc", "-eo", "pipefail", "-c", `exec 2>&1\n${script}`];
  return new Promise((done) =>
    execFile("bash", args, options, (error, log) => done({ status: error?.code ?? 0, log })),
  );
}

/** The log's lines that the runner would take as commands. */
function commandsIn(log) {
  const obeyed = log.replace(/^::stop-commands::(\w+)\n.*?^::\1::\n/gms, "");
  return obeyed.split("\n").filter((line) => line.trimStart().startsWith("::"));
}

/** `github` and `matrix` are the contexts of those names, `env` has the job's variables, and `cache` outlives the job. */
export async function runAction(
  workspace,
  { inputs = {}, github = {}, matrix = {}, env = {}, cache = new Map() },
) {
  const temporary = scratch({ summary: "", path: "" });
  const contexts = { inputs: inputsFrom(inputs), github, matrix, steps: {} };
  const job = environment({
    GITHUB_ACTION_PATH: PROJECT,
    GITHUB_BASE_REF: "",
    GITHUB_PATH: join(temporary, "path"),
    GITHUB_STEP_SUMMARY: join(temporary, "summary"),
    GITHUB_WORKSPACE: workspace,
    RUNNER_ARCH: "X64",
    RUNNER_OS: "Linux",
    RUNNER_TEMP: temporary,
    ...env,
  });
  const result = { status: 0, log: "" };
  for (const step of ACTION.runs.steps) {
    if (!isRun(step, contexts, result.status !== 0)) continue;
    if (step.uses) {
      contexts.steps[step.id] = {
        outputs: CACHE_ACTIONS[step.uses](evaluateAll(step.with, contexts), cache),
      };
      continue;
    }
    const GITHUB_OUTPUT = join(scratch({ output: "" }), "output");
    const { status, log } = await bash(step.run, {
      cwd: resolve(workspace, evaluate(step["working-directory"] ?? ".", contexts)),
      env: { ...job, ...evaluateAll(step.env, contexts), GITHUB_OUTPUT },
    });
    Object.assign(result, { status, log: result.log + log });
    const outputs = [...readFileSync(GITHUB_OUTPUT, "utf8").matchAll(/^([\w-]+)=(.*)/gm)];
    contexts.steps[step.id] = { outputs: Object.fromEntries(outputs.map((match) => match.slice(1))) };
  }
  const read = (name) => readFileSync(join(temporary, name), "utf8");
  return {
    ...result,
    commands: commandsIn(result.log),
    summary: read("summary"),
    addedPath: read("path").trim(),
  };
}
