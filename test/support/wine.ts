/** Runs Node for Windows under Wine. */
import { spawnSync } from "node:child_process";
import {
  closeSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
} from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join } from "node:path";

/** .ci/run installs it at the default place. */
const NODE_EXE = process.env.TSGCOV_NODE_EXE || join(homedir(), ".cache/tsgcov/windows/node.exe");

/** A Windows machine of its own. `drive` is the folder that it sees as `D:`, and all of this disk is its `Z:`. */
export function startWindows() {
  if (!existsSync(NODE_EXE))
    throw new Error(`${NODE_EXE} is missing. Install it as .ci/run does, or set TSGCOV_NODE_EXE.`);
  const top = realpathSync(mkdtempSync(join(tmpdir(), "tsgcov-wine-")));
  const [prefix, drive] = ["prefix", "drive"].map((name) => join(top, name));
  const env = {
    PATH: process.env.PATH,
    HOME: top,
    LC_ALL: "C.UTF-8",
    WINEPREFIX: prefix,
    WINEDEBUG: "-all",
    // Without this Wine offers to download .NET and a browser.
    WINEDLLOVERRIDES: "mscoree,mshtml=",
    // Wine calls itself a Windows that is older than Node wants.
    NODE_SKIP_PLATFORM_CHECK: "1",
  };
  const run = (program, args, options = {}) => {
    const result = spawnSync(program, args, { env, stdio: "ignore", timeout: 120_000, ...options });
    if (result.error) throw result.error;
    return result.status;
  };
  for (const folder of [prefix, drive]) mkdirSync(folder);
  // The server stays up for a minute between programs, so that each does not boot the machine again.
  run("wineserver", ["-p60"]);
  run("wine", ["wineboot", "--init"]);
  symlinkSync(drive, join(prefix, "dosdevices/d:"));

  return {
    drive,
    /** Node cannot use Linux's pipes under Wine, so its standard streams are files. */
    node(args, cwd) {
      const outputs = ["stdout", "stderr"].map((name) => join(top, name));
      const stdio = [openSync("/dev/null", "r"), ...outputs.map((path) => openSync(path, "w"))];
      const status = run("wine", [NODE_EXE, ...args], { cwd, stdio });
      stdio.forEach((descriptor) => closeSync(descriptor));
      const [stdout, stderr] = outputs.map((path) => readFileSync(path, "utf8"));
      return { status, stdout, stderr };
    },
    stop() {
      run("wineserver", ["--kill"]);
      run("wineserver", ["--wait"]);
      rmSync(top, { recursive: true, force: true });
    },
  };
}
