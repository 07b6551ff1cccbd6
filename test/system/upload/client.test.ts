import { createServer } from "node:http";
import { describe, expect, test } from "vitest";
import { send } from "../../../src/upload/client.js";
import { proxyFor } from "../../../src/upload/proxy.js";
import { answer, certificate, listen, proxy, service, TOKEN } from "./server.js";

/** Sends a closing call, and notes the pauses instead of waiting them out. */
async function attempt(url, { secret = true, ...settings } = {}) {
  const pauses = [];
  const pause = async (seconds) => void pauses.push(seconds);
  const client = { env: {}, timeoutSeconds: 60, retries: 3, secrets: [TOKEN], pause, ...settings };
  const json = { repo_token: TOKEN, payload: { status: "done" } };
  const outcome = await send({ method: "POST", url: `${url}/webhook`, json, secret }, client).then(
    ({ status }) => ({ status }),
    ({ message }) => ({ message }),
  );
  return { ...outcome, pauses };
}

const drop = (response) => response.socket.destroy();
const hang = () => {};
const stall = (response) => response.writeHead(200, { "content-length": 100 }).write("{");
const cutShort = (response) =>
  response.writeHead(200, { "content-length": 100 }).write("{", () => drop(response));
const redirect = (status, location) => answer(status, "", { location });

describe("passing faults", () => {
  test.each([
    ["429", answer(429)],
    ["500", answer(500)],
    ["502", answer(502)],
    ["503", answer(503)],
    ["a dropped connection", drop],
    ["an answer cut short", cutShort],
  ])("after %s the same request is sent again", async (_, fault) => {
    const { url, requests } = await service({ faults: [fault] });
    expect(await attempt(url)).toEqual({ status: 200, pauses: [1] });
    expect(requests[1].body).toEqual(requests[0].body);
  });

  test("pauses double, and the last failure is the error", async () => {
    const { url, requests } = await service({
      faults: [drop, answer(500), answer(429), answer(503, "down")],
    });
    const message = `${url}/webhook answered 503 Service Unavailable: down (tried 4 times)`;
    expect(await attempt(url)).toEqual({ message, pauses: [1, 2, 4] });
    expect(requests).toHaveLength(4);
  });

  test("Retry-After sets the pause, in seconds or as a date, unless it is neither", async () => {
    const after = (value) => answer(429, "", { "retry-after": value });
    const { url } = await service({ faults: [after("17"), after(new Date(0).toUTCString()), after("soon")] });
    expect(await attempt(url)).toEqual({ status: 200, pauses: [17, 0, 4] });
  });

  test("a pause of hours is not waited out", async () => {
    const later = new Date(Date.now() + 7_200_000).toUTCString();
    const { url } = await service({ faults: [answer(503, "", { "retry-after": later })] });
    expect(await attempt(url)).toEqual({ message: expect.stringMatching(/a pause of \d{4} s/), pauses: [] });
  });

  test.each([
    ["never answers", hang],
    ["stops in the middle", stall],
  ])("a server that %s is given up on", async (_, fault) => {
    const { url } = await service({ faults: [fault, fault] });
    const { message } = await attempt(url, { timeoutSeconds: 0.1, retries: 1 });
    expect(message).toBe(`cannot reach ${url}/webhook: no answer within 0.1 s (tried 2 times)`);
  });

  test("a refused connection is tried again", async () => {
    const server = createServer();
    const url = await listen(server);
    await new Promise((resolve) => server.close(resolve));
    expect(await attempt(url, { retries: 1 })).toEqual({
      message: expect.stringContaining("ECONNREFUSED"),
      pauses: [1],
    });
  });
});

describe("refusals", () => {
  test.each([
    [422, { message: "No such repository", error: true }, "422 Unprocessable Entity: No such repository"],
    [401, { detail: "Not valid" }, "401 Unauthorized: Not valid"],
    [400, { commitid: ["Required"] }, '400 Bad Request: {"commitid":["Required"]}'],
    [403, "<html><style>p{}</style>\n<h1>No entry</h1></html>", "403 Forbidden: No entry"],
    [401, `bad ${TOKEN} or ${encodeURIComponent(TOKEN)}`, "401 Unauthorized: bad *** or ***"],
    [400, `${"x".repeat(495)}${TOKEN} and more`, `400 Bad Request: ${"x".repeat(495)}*** …`],
  ])("status %i is final, and shows its reason without the token (%#)", async (status, body, reason) => {
    const { url } = await service({ faults: [answer(status, body)] });
    expect(await attempt(url)).toEqual({ message: `${url}/webhook answered ${reason}`, pauses: [] });
  });
});

describe("redirects", () => {
  test.each([301, 302, 307, 308])("a %i on the same host is followed with the body", async (status) => {
    const { url, requests } = await service({ faults: [redirect(status, "/moved/webhook")] });
    expect(await attempt(url)).toEqual({ status: 200, pauses: [] });
    expect(requests[1]).toMatchObject({ path: "/moved/webhook", body: requests[0].body });
  });

  test("a token never follows one to another host or port", async () => {
    const other = await service();
    const { url } = await service({ faults: [redirect(307, `${other.url}/webhook?key=hidden`)] });
    expect((await attempt(url)).message).toContain(
      `redirects to ${other.url}/webhook. The token is not sent`,
    );
    expect(other.requests).toEqual([]);
  });

  test("a request without a token does", async () => {
    const other = await service();
    const { url } = await service({ faults: [redirect(307, `${other.url}/webhook`)] });
    expect((await attempt(url, { secret: false })).status).toBe(200);
    expect(other.requests).toHaveLength(1);
  });

  test("a circle of them ends", async () => {
    const { url } = await service({ faults: Array(10).fill(redirect(307, "/webhook")) });
    expect((await attempt(url)).message).toContain("redirects more than 5 times");
  });
});

describe("proxies", () => {
  test.each([
    ["other.test, LOCALHOST", 0],
    ["localhost:PORT", 0],
    ["localhost:1,host", 1],
  ])("with NO_PROXY=%s, the proxy gets %i requests for localhost", async (exceptions, requests) => {
    const [{ url }, via] = [await service(), await proxy()];
    const env = { HTTP_PROXY: via.url, NO_PROXY: exceptions.replace("PORT", new URL(url).port) };
    expect((await attempt(url.replace("127.0.0.1", "localhost"), { env })).status).toBe(200);
    expect(via.requests).toHaveLength(requests);
  });

  test("HTTP_PROXY carries a plain request, with the proxy's password", async () => {
    const [{ url }, via] = [await service(), await proxy()];
    const env = { HTTP_PROXY: via.url.replace("//", "//me:p%40ss@") };
    expect((await attempt(url, { env })).status).toBe(200);
    const headers = { "proxy-authorization": `Basic ${btoa("me:p@ss")}` };
    expect(via.requests).toMatchObject([{ target: `${url}/webhook`, headers }]);
  });

  test.each([
    ["refuses", (socket) => socket.end("HTTP/1.1 407 No\r\n\r\n"), "the proxy answered 407", []],
    ["is overloaded", (socket) => socket.end("HTTP/1.1 503 No\r\n\r\n"), "the proxy answered 503", [1]],
    ["hangs up", (socket) => socket.destroy(), "the connection was dropped", [1]],
  ])("a proxy that %s is named, without its password", async (_, refusal, cause, pauses) => {
    const [{ url }, via] = [await service({ tls: certificate().tls }), await proxy({ refusal })];
    const outcome = await attempt(url, {
      env: { HTTPS_PROXY: via.url.replace("//", "//me:hunter2@") },
      retries: 1,
    });
    expect(outcome).toEqual({
      message: expect.stringContaining(`the proxy ${new URL(via.url).host}: ${cause}`),
      pauses,
    });
    expect(outcome.message).not.toContain("hunter2");
    expect(via.requests).toHaveLength(pauses.length + 1);
  });

  test("a silent proxy is given up on", async () => {
    const [{ url }, via] = [await service({ tls: certificate().tls }), await proxy({ refusal: hang })];
    const { message } = await attempt(url, {
      env: { https_proxy: via.url },
      timeoutSeconds: 0.1,
      retries: 0,
    });
    expect(message).toContain("no answer within 0.1 s");
  });

  test.each([
    ["https://ci.example.com", "", true],
    ["https://ci.example.com", "other.test, *", false],
    ["https://192.0.2.7", "192.0.2.0/24", false],
    ["https://192.0.2.7", "192.0.3.0/24,2.7,192.0.2.0/99,192.0.2.0/", true],
    ["https://[::1]:8443", "::1", false],
    ["http://ci.example.com", "", false],
  ])("%s with NO_PROXY=%s has HTTPS_PROXY as its proxy: %s", (url, NO_PROXY, used) => {
    const found = proxyFor(new URL(url), { HTTPS_PROXY: "proxy.test:3128", NO_PROXY });
    expect(found?.url.href).toBe(used ? "http://proxy.test:3128/" : undefined);
  });

  test("a proxy of another kind is an error that does not repeat it", () => {
    const env = { HTTPS_PROXY: "socks5://me:hunter2@proxy.test" };
    expect(() => proxyFor(new URL("https://ci.example.com"), env)).toThrow(/^HTTPS_PROXY is not [^@]*$/);
  });
});
