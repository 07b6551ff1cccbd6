import { expect } from "vitest";
import { tsgcov } from "./cli.js";

/** Per path of an lcov file: `lines` and `functions` as counts, and `branches` as the counts on each line. */
export function readLcov(text) {
  const files = {};
  let file;
  for (const record of text.split("\n")) {
    const [, key, value = ""] = /^(\w*):?(.*)$/.exec(record);
    const fields = value.split(",");
    if (key === "SF") files[value] = file = { lines: {}, functions: {}, branches: {} };
    else if (key === "DA") file.lines[fields[0]] = Number(fields[1]);
    else if (key === "FNDA") file.functions[fields[1]] = Number(fields[0]);
    else if (key === "BRDA")
      (file.branches[fields[0]] ??= []).push(fields[3] === "-" ? null : Number(fields[3]));
  }
  return files;
}

/** Runs `tsgcov report` to lcov. `messages` is its standard error without the lines that name the root and the config. */
export function report(args, cwd = undefined) {
  const { status, stdout, stderr } = tsgcov(["report", ...args, "-f", "lcov=-"], { cwd });
  const root = /the root is (.*)\n/.exec(stderr)?.[1];
  return {
    status,
    lcov: stdout,
    files: readLcov(stdout),
    root,
    messages: stderr.replace(/^.*the (root|config) is .*\n/gm, ""),
  };
}

/** As `report`, for one that must succeed without a warning. Gives its files. */
export function cleanReport(args, cwd = undefined) {
  const { status, messages, files } = report(args, cwd);
  expect({ status, messages }).toEqual({ status: 0, messages: "" });
  return files;
}
