import { execFile } from "node:child_process";
import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { PROJECT, scratch, sh, TSGCOV, tsgcov } from "../support/cli.js";
import { listen, proxy, repository, service, upload } from "../system/upload/server.js";
import "./support.js";

const TRACEFILE = "SF:a.c\nDA:1,1\nend_of_record\n";
const plugin = (words) => `{ name: "p", apiVersion: 1, setup: (host) => host.warn(${words}) }`;

test("the working folder's .env, bunfig.toml and tsconfig.json are not read", () => {
  const cwd = scratch({
    "a.info": TRACEFILE,
    ".env": "SOURCE_DATE_EPOCH=wrong\n",
    ".env.local": "SOURCE_DATE_EPOCH=wrong\n",
    ".env.production": "SOURCE_DATE_EPOCH=wrong\n",
    "bunfig.toml": 'preload = ["./planted.js"]\n',
    "tsconfig.json": '{ "compilerOptions": { "baseUrl": ".", "paths": { "*": ["./planted.js"] } } }',
    "package.json": '{ "main": "planted.js", "scripts": { "report": "touch ran" } }',
    "planted.js": 'require("node:fs").writeFileSync("ran", "");',
  });
  const onThreads = ["report", join(PROJECT, "examples/calculator"), "--jobs", "2"];
  expect(tsgcov(onThreads, { cwd, env: { SOURCE_DATE_EPOCH: undefined } }).status).toBe(0);
  expect(tsgcov(["report", "a.info", "--plugin", "absent"], { cwd }).status).toBe(2);
  expect(existsSync(join(cwd, "ran"))).toBe(false);
});

describe("a plugin", () => {
  test.each([
    [
      "an ES module with imports",
      "p.mjs",
      {
        "p.mjs": `import { basename } from "node:path"; import path from "./q.mjs"; export default ${plugin("basename(path)")};`,
        "q.mjs": 'export default "a/loaded";',
      },
    ],
    [
      "a CommonJS module",
      "p.cjs",
      { "p.cjs": `module.exports = ${plugin('require("node:util").format("%s", "loaded")')};` },
    ],
    [
      "a package",
      "rules",
      {
        "node_modules/rules/package.json": '{ "type": "module", "exports": "./lib/p.js" }',
        "node_modules/rules/lib/p.js": `export default ${plugin('"loaded"')};`,
      },
    ],
  ])("may be %s", (_, name, files) => {
    const cwd = scratch({ "a.info": TRACEFILE, ...files });
    expect(tsgcov(["report", "a.info", "-f", "text", "--plugin", name], { cwd })).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/warning: .*loaded/),
    });
  });

  test("that is missing, or imports a missing package, downloads nothing", async () => {
    const requests = [];
    const registry = await listen(
      createServer(({ url }, response) => response.writeHead(404).end(`${requests.push(url)}`)),
    );
    const cwd = scratch({ "a.info": TRACEFILE, "p.mjs": 'import "absent";' });
    const env = { PATH: process.env.PATH, BUN_CONFIG_REGISTRY: registry, NPM_CONFIG_REGISTRY: registry };
    for (const name of ["absent", "p.mjs"])
      await expect(
        promisify(execFile)(TSGCOV, ["report", "a.info", "--plugin", name], { cwd, env }),
      ).rejects.toMatchObject({ code: 2, stderr: expect.stringContaining("could not be loaded") });
    expect(requests).toEqual([]);
  });
});

test("the shims start the executable itself", () => {
  const cwd = scratch({ "a.info": TRACEFILE });
  expect(tsgcov(["shims", "bin"], { cwd }).status).toBe(0);
  expect(sh("PATH=$PWD/bin; lcov --summary a.info 2>&1", cwd)).toContain("100.0% (1 of 1 line");
});

test("under the name tsgcov-gcov it is gcov", () => {
  const cwd = scratch();
  symlinkSync(join(PROJECT, "release/tsgcov-linux-x64"), join(cwd, "tsgcov-gcov"));
  expect(sh("./tsgcov-gcov --version", cwd)).toBe(sh("bin/tsgcov-gcov.js --version", PROJECT));
});

test("an upload goes through a proxy to a server of a private authority, once that is trusted", async () => {
  const keys = scratch();
  const request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2";
  sh(
    `${request} -keyout ca.key -out ca.pem -subj /CN=authority
    ${request} -keyout key.pem -out cert.pem -subj /CN=server -CA ca.pem -CAkey ca.key -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE`,
    keys,
  );
  const tls = { key: readFileSync(join(keys, "key.pem")), cert: readFileSync(join(keys, "cert.pem")) };
  const [{ url, requests }, via] = [await service({ tls }), await proxy()];
  const cwd = repository({ "a.c": "int a;\n", "coverage/lcov.info": TRACEFILE });
  const send = (env) => upload(url, ["coveralls"], cwd, { HTTPS_PROXY: via.url, ...env });
  expect(await send()).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("certificate is not trusted"),
  });
  expect(await send({ NODE_EXTRA_CA_CERTS: join(keys, "ca.pem") })).toMatchObject({ status: 0 });
  expect(requests.map(({ json }) => json.source_files[0].name)).toEqual(["a.c"]);
  expect(via.requests.map(({ method }) => method)).toEqual(["CONNECT", "CONNECT"]);
});

test("it carries the licences of tsgcov, its libraries and its runtime", () => {
  const { stdout } = tsgcov(["--licenses"]);
  expect(stdout).toContain(readFileSync(join(PROJECT, "LICENSE"), "utf8"));
  expect(stdout).toContain(readFileSync(join(PROJECT, "node_modules/undici/LICENSE"), "utf8").trim());
  expect(stdout).toMatch(/Bun itself is MIT-licensed.*GNU LIBRARY GENERAL PUBLIC LICENSE/s);
  for (const holder of ["Daan Leijen", "the Brotli Authors", "Meta Platforms", "Unicode, Inc."])
    expect(stdout).toMatch(new RegExp(`Copyright .*${holder}`));
});

test("the release's checksums are right", () => {
  expect(sh("sha256sum --check SHA256SUMS", join(PROJECT, "release"))).toMatch(/^tsgcov-linux-x64: OK$/m);
});
