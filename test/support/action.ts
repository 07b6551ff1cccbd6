/** Runs the steps of action.yml as GitHub's runner would. */
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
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

/** The action's expressions are all plain paths into a context. */
function evaluate(text, contexts) {
  const lookUp = (path) => path.split(".").reduce((value, key) => value?.[key], contexts) ?? "";
  return text.replace(/\$\{\{ (.*?) \}\}/g, (_, path) => lookUp(path));
}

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

/** `github` is the context of that name, and `env` has the job's variables. */
export async function runAction(workspace, { inputs = {}, github = {}, env = {} }) {
  const temporary = scratch({ summary: "", path: "" });
  const contexts = { inputs: inputsFrom(inputs), github, steps: {} };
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
    const GITHUB_OUTPUT = join(scratch({ output: "" }), "output");
    const own = Object.entries(step.env).map(([name, text]) => [name, evaluate(text, contexts)]);
    const { status, log } = await bash(step.run, {
      cwd: resolve(workspace, evaluate(step["working-directory"] ?? ".", contexts)),
      env: { ...job, ...Object.fromEntries(own), GITHUB_OUTPUT },
    });
    Object.assign(result, { status, log: result.log + log });
    if (status !== 0) break;
    const outputs = [...readFileSync(GITHUB_OUTPUT, "utf8").matchAll(/^(\w+)=(.*)/gm)];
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
