// The Bun runtimes that the executables are made from. They come from their makers' npm packages, but are no
// dependencies of the project: npm installs only those for its own system, and each is too large to wait for.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";

/**
 * When you raise it, renew the hashes below (`npm view PACKAGE@VERSION dist.integrity`) and Bun.txt and Notices.txt in
 * licences/.
 */
const VERSION = "1.5.0";

/** For each system: Bun's name for it, and the hash of the package `@oven/bun-NAME`. */
export const SYSTEMS = {
  "linux-x64": {
    name: "linux-x64",
    integrity:
      "sha512-D42dKQKqEJGGJ7ECSHkF8BV2M/nTP6ZJPr1p1ph3LHo79R4WPicLRDewd9O7yLRnExExNmr033YebWE8INHAPg==",
  },
  "linux-arm64": {
    name: "linux-aarch64",
    integrity:
      "sha512-2wuCl4uzDRyEcce91YcO/znzgCJPHNQ4tWp8tA24hreFW0jVlOwochNZ4ikPQ7rLFuh13ZpnWj766m3JcrVYhQ==",
  },
  "linux-x64-musl": {
    name: "linux-x64-musl",
    integrity:
      "sha512-GMoAjsyAqgmE/8oOvyzs836TnfCbdzm3lH1ydY8W3SfttCw8WyfgrN/NSGep9umWH9wNYsjxHNv/IBXpDgTarA==",
  },
  "linux-arm64-musl": {
    name: "linux-aarch64-musl",
    integrity:
      "sha512-uHMFw7IYa4SdOzGx2VOspHzhfnokhjDzijTBIXmLDLMlhruztINa8fPrglLXcO+NW72EczF1u/Uh6mFKs+tizQ==",
  },
  "macos-x64": {
    name: "darwin-x64",
    integrity:
      "sha512-89GflEv5byPV6J6z+Zxu0l6HOxoNp69bY1gDezNp9Cxjb1Oy+ZHf8+9XrOfEdPxgAItKGsQBzaJTGtHdFYEJRg==",
  },
  "macos-arm64": {
    name: "darwin-aarch64",
    integrity:
      "sha512-4TxAYZCfVYcbjWLSCJQHnSHy6MO+XcVeyntguKYiUZfuYsQAVb3M0urLb4e6GkUosL6r3hfbZUwvjKTiG3uNNQ==",
  },
  "windows-x64": {
    name: "windows-x64",
    integrity:
      "sha512-9iCXtcNoh0fpbjttB6ee1m2nAJ2RNQSWbL4gW9DYW5NQfn61Twx/y3E3Ht5vlyD5eN3DKd5DaNJjkhy/IZ3+Fg==",
  },
};

const OS = { darwin: "macos", win32: "windows" }[process.platform] ?? process.platform;
/** A system with glibc may have musl's loader installed too, so the one that counts is that of this process. */
const HAS_MUSL = OS === "linux" && readFileSync("/proc/self/maps", "utf8").includes("/ld-musl-");

export const THIS_SYSTEM = `${OS}-${process.arch}${HAS_MUSL ? "-musl" : ""}`;

const CACHE = resolve("node_modules/.cache/runtimes");

export function programName(stem, system) {
  return system.startsWith("windows") ? `${stem}.exe` : stem;
}

/** The path of a system's runtime, which is fetched the first time. */
export function runtimeFor(system) {
  const { name, integrity } = SYSTEMS[system];
  const runtime = join(CACHE, programName(`bun-${VERSION}-${name}`, system));
  if (existsSync(runtime)) return runtime;
  mkdirSync(CACHE, { recursive: true });
  const folder = mkdtempSync(join(CACHE, "fetching-"));
  try {
    const tarball = fetchPackage(`@oven/bun-${name}@${VERSION}`, integrity, folder);
    execFileSync("tar", ["-xzf", tarball], { cwd: folder });
    renameSync(join(folder, "package/bin", programName("bun", system)), runtime);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  return runtime;
}

/** Gives the name of the package's tarball in `folder`. */
function fetchPackage(spec, integrity, folder) {
  // On Windows, npm is a batch file, which only a shell starts.
  const options = { cwd: folder, encoding: "utf8", shell: process.platform === "win32" };
  const tarball = execFileSync("npm", ["pack", "--prefer-offline", "--loglevel=error", spec], options).trim();
  const hash = createHash("sha512").update(readFileSync(join(folder, tarball)));
  if (`sha512-${hash.digest("base64")}` !== integrity)
    throw new Error(`${spec} does not have the expected hash`);
  return tarball;
}
