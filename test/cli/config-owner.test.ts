import { chmodSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, expect, test, vi } from "vitest";
import { checkTrust } from "../../src/cli/report/config-trust.js";
import { scratch } from "../support/cli.js";

// Only root can give a file away, so the owners are put into what the file system answers.
const owners = vi.hoisted(() => new Map());
vi.mock("node:fs", async (original) => {
  const fs = await original();
  const owned = (stat) => (path, options) => {
    const stats = stat(path, options);
    if (stats && owners.has(path)) stats.uid = owners.get(path);
    return stats;
  };
  return { ...fs, statSync: owned(fs.statSync), lstatSync: owned(fs.lstatSync) };
});
beforeEach(() => owners.clear());

const OTHER_USER = 54321;

test.each([
  ["in a folder that is not theirs", 0o755, ["tsgcov.toml"], false],
  ["in their folder above mine", 0o755, ["tsgcov.toml", "."], false],
  ["in their folder that all may write to", 0o777, ["tsgcov.toml", ".", ".git"], false],
  ["in a sticky folder", 0o1777, ["tsgcov.toml", ".", ".git", "work"], false],
  ["in their checkout, as in a container", 0o755, ["tsgcov.toml", ".", ".git"], true],
  ["above a working directory of theirs", 0o755, ["tsgcov.toml", "work"], true],
])("another user's config %s", (_, mode, theirs, isTrusted) => {
  const top = scratch({ "tsgcov.toml": "", ".git/HEAD": "", "work/a": "" });
  chmodSync(top, mode);
  for (const path of theirs) owners.set(join(top, path), OTHER_USER);
  const config = { path: join(top, "tsgcov.toml"), origin: "working directory", start: join(top, "work") };
  const check = (key, value) => () => checkTrust(config, new Map([[key, value]]));
  expect(check("title", "Mine")).not.toThrow();
  if (isTrusted) expect(check("plugin", ["p.js"])).not.toThrow();
  else expect(check("plugin", ["p.js"])).toThrow(/belongs to another user.*--config/);
});
