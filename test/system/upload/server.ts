/** A stand-in for both services on the loopback interface. It refuses what their protocols do not allow. */
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import http from "node:http";
import https from "node:https";
import { connect } from "node:net";
import { join } from "node:path";
import { gunzipSync, inflateSync } from "node:zlib";
import { onTestFinished } from "vitest";
import { commandFor, scratch, sh } from "../../support/cli.js";

export const TOKEN = "s3cr3t+t0ken/&x";

export async function listen(server, scheme = "http") {
  const sockets = new Set();
  server.on("connection", (socket) => sockets.add(socket.on("error", () => {})));
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return `${scheme}://127.0.0.1:${server.address().port}`;
}

/** A fault that answers with a status. */
export const answer =
  (status, body = "", headers = {}) =>
  (response) =>
    response.writeHead(status, headers).end(typeof body === "string" ? body : JSON.stringify(body));

/** Each of `faults` takes one request in turn; undefined lets that one through. `storage` is where Codecov sends the report. */
export async function service({ faults = [], tls = undefined, storage = undefined } = {}) {
  const requests = [];
  const handle = async (request, response) => {
    const body = Buffer.concat(await request.toArray());
    const seen = { method: request.method, path: request.url, headers: request.headers, body };
    const fault = faults[requests.push(seen) - 1];
    if (fault) return fault(response);
    try {
      answer(...(await accept(seen, storage ?? url)))(response);
    } catch (error) {
      answer(400, { message: error.message })(response);
    }
  };
  const url = await listen(tls ? https.createServer(tls, handle) : http.createServer(handle), tls && "https");
  return { url, requests };
}

function need(condition, what) {
  if (!condition) throw new Error(`protocol: ${what}`);
}

/** The services' parsers refuse a lone surrogate. */
function strictJson(bytes) {
  return JSON.parse(bytes, (_, value) => {
    need(typeof value !== "string" || value.isWellFormed(), "Unicode");
    return value;
  });
}

/** Also leaves the decoded content in `seen.json`, and Codecov's report in `seen.lcov`. */
async function accept(seen, storage) {
  const { method, path, headers, body } = seen;
  if (method === "POST" && path.endsWith("/api/v1/jobs")) {
    const form = await new Response(body, {
      headers: { "content-type": headers["content-type"] },
    }).formData();
    const file = form.get("json_file");
    need(file.type === "application/gzip", "a gzipped file");
    seen.json = strictJson(gunzipSync(await file.arrayBuffer()));
    need(seen.json.repo_token === TOKEN, "repo_token");
    for (const { name, source_digest, coverage, branches } of seen.json.source_files) {
      need(!/^\.*\//.test(name) && /^[0-9a-f]{32}$/.test(source_digest), "name and digest");
      need(Array.isArray(coverage) && branches.length % 4 === 0, "coverage and branches");
    }
    return [200, { message: "Job #1.1", url: "https://coveralls.example/jobs/1" }];
  }
  need(headers["content-type"] === "application/json", "content type");
  seen.json = body.length > 0 ? strictJson(body) : undefined;
  if (method === "POST" && path.endsWith("/webhook")) {
    need(seen.json.repo_token === TOKEN && seen.json.payload.status === "done", "token and status");
    return [200, { done: true, url: "https://coveralls.example/builds/1" }];
  }
  if (method === "PUT") {
    need(!headers.authorization && !body.includes(TOKEN), "no token for the storage");
    const [{ format, data, filename, labels }] = seen.json.coverage_files;
    need(format === "base64+compressed" && filename && labels !== undefined, "coverage_files");
    need(seen.json.report_fixes.value && Array.isArray(seen.json.network_files), "fixes and network");
    seen.lcov = inflateSync(Buffer.from(data, "base64")).toString();
    return [200];
  }
  need(method === "POST" && /\/upload\/\w+\/[^/]+::::[^/:]+\//.test(path), "a known address");
  need(headers.authorization === `token ${TOKEN}` || seen.json.branch.includes(":"), "authorization");
  if (/\/commits\/[0-9a-f]{40}\/upload-complete$/.test(path)) return [200, { uploads_total: 2 }];
  const { commitid, ci_service, flags, version } = seen.json;
  need(path.endsWith("/upload-coverage") && /^[0-9a-f]{40}$/.test(commitid), "commitid");
  need(ci_service && Array.isArray(flags) && version, "ci_service, flags and version");
  const raw_upload_location = `${storage}/store/1?signature=presigned`;
  return [201, { raw_upload_location, url: "https://codecov.example/commit/1" }];
}

/** A proxy to the loopback interface alone. It tunnels, and passes on plain requests. */
export async function proxy({ refusal = undefined } = {}) {
  const requests = [];
  const server = http.createServer((request, response) => {
    requests.push({ method: request.method, target: request.url, headers: request.headers });
    const { port, pathname, search } = new URL(request.url);
    const options = {
      host: "127.0.0.1",
      port,
      path: pathname + search,
      method: request.method,
      headers: request.headers,
    };
    request.pipe(
      http.request(options, (reply) => reply.pipe(response.writeHead(reply.statusCode, reply.headers))),
    );
  });
  server.on("connect", (request, socket) => {
    requests.push({ method: "CONNECT", target: request.url, headers: request.headers });
    if (refusal) return refusal(socket);
    const onward = connect(Number(request.url.split(":")[1]), "127.0.0.1", () => {
      socket.write("HTTP/1.1 200 OK\r\n\r\n");
      socket.pipe(onward).pipe(socket);
    });
    onward.on("error", () => socket.destroy());
  });
  return { url: await listen(server), requests };
}

/** A self-signed certificate, and its file for `NODE_EXTRA_CA_CERTS`. */
export function certificate(subject = "IP:127.0.0.1") {
  const folder = scratch();
  const key = "-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout key.pem";
  sh(
    `openssl req -x509 ${key} -out cert.pem -days 2 -subj /CN=test -addext subjectAltName=${subject}`,
    folder,
  );
  const file = join(folder, "cert.pem");
  return { file, tls: { key: readFileSync(join(folder, "key.pem")), cert: readFileSync(file) } };
}

/** Only this of the tests' own environment is passed on, so that its CI variables, proxies and tokens stay out. */
export const BARE = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" };

export function git(command, folder) {
  return sh(`git -c user.name=Tester -c user.email=tester@example.com ${command}`, folder, BARE).trim();
}

/** A repository on the branch `trunk`, with `files` in its one commit. */
export function repository(files = {}) {
  const folder = scratch(files);
  git(
    "init -q -b trunk && git add -A && git remote add origin https://me:hunter2@github.com/acme/widget.git",
    folder,
  );
  git("commit -q --allow-empty -m 'First commit'", folder);
  return folder;
}

/** Runs `tsgcov upload` against `url`, without blocking the server in this process. */
export function upload(url, args, cwd, env = {}) {
  const options = { cwd, env: { ...BARE, COVERALLS_REPO_TOKEN: TOKEN, CODECOV_TOKEN: TOKEN, ...env } };
  return new Promise((resolve) => {
    execFile(...commandFor(["upload", ...args, "--url", url]), options, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    );
  });
}
