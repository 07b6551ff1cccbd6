import { STATUS_CODES } from "node:http";
import { TsgcovError } from "../base/error.js";
import { cutTo } from "../base/words.js";
import { errorCode } from "../io/errors.js";
import type { Environment } from "./ci.js";
import { proxyFor } from "./proxy.js";
import { type Answer, encodeRequest, fieldsOf, type Request } from "./request.js";
import { publicAddress, redact } from "./secrets.js";

export interface Client {
  env: Environment;
  timeoutSeconds: number;
  retries: number;
  /** What no message may hold. */
  secrets: readonly string[];
  /** Hears why an attempt failed, and lets the time pass before the next. */
  pause(seconds: number, reason: string): Promise<void>;
}

const MAX_REDIRECTS = 5;
const MAX_BACKOFF_SECONDS = 30;
/** A service that asks for a longer pause is down, as far as a CI job is concerned. */
const MAX_PAUSE_SECONDS = 300;
const MAX_REASON_LENGTH = 500;
const REDIRECTS = [301, 302, 307, 308];
const TEMPORARY_ERRORS =
  /^(ECONN(RESET|REFUSED|ABORTED)|EPIPE|ETIMEDOUT|EAI_AGAIN|E(HOST|NET)UNREACH|UND_ERR_(SOCKET|\w+_TIMEOUT|RES_CONTENT_LENGTH_MISMATCH))$/;

/** Sends a request until it is accepted, and gives that answer. Throws a `TsgcovError` with the reason otherwise. */
export async function send(request: Request, client: Client): Promise<Answer> {
  let url = new URL(request.url);
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const answer = await sendWithRetries(request, url, client);
    if (answer.status < 300) return answer;
    const { location } = answer.headers;
    if (
      !REDIRECTS.includes(answer.status) ||
      typeof location !== "string" ||
      !URL.canParse(location, url.href)
    )
      throw new TsgcovError(describeAnswer(url, answer, client));
    const next = new URL(location, url);
    if (request.secret ? next.origin !== url.origin : !isAsSafe(next, url)) {
      const why = request.secret
        ? "The token is not sent to another host; if that is your service, name it with --url."
        : "The report is not sent there without TLS.";
      throw new TsgcovError(`${publicAddress(url)} redirects to ${publicAddress(next)}. ${why}`);
    }
    url = next;
  }
  throw new TsgcovError(`${publicAddress(url)} redirects more than ${MAX_REDIRECTS} times.`);
}

/**
 * Like `send`, and gives the answer's fields. A service can refuse with status 200, and so does a login page before it.
 */
export async function sendForFields(request: Request, client: Client): Promise<Record<string, unknown>> {
  const answer = await send(request, client);
  const fields = fieldsOf(answer);
  if (!fields || fields.error) throw new TsgcovError(describeAnswer(new URL(request.url), answer, client));
  return fields;
}

/** Whether going on from one address to the next keeps to HTTP, and to TLS where that was in use. */
export function isAsSafe(next: URL, from: URL): boolean {
  return next.protocol === "https:" || next.protocol === from.protocol;
}

interface Failure {
  reason: string;
  /** Whether another attempt may go better. */
  isTemporary: boolean;
  retryAfter?: number;
}

async function sendWithRetries(request: Request, url: URL, client: Client): Promise<Answer> {
  // undici is slow to load, and a dry run or a usage error has no use for it.
  const { exchange } = await import("./transport.js");
  const encoded = encodeRequest(request);
  const proxy = proxyFor(url, client.env);
  let via = proxy?.url;
  const route = { url, proxy, onDirect: () => (via = undefined), timeoutSeconds: client.timeoutSeconds };
  for (let attempt = 1; ; attempt++) {
    let failure: Failure;
    try {
      const answer = await exchange(request.method, encoded, route);
      if (answer.status !== 408 && answer.status !== 429 && answer.status < 500) return answer;
      failure = {
        reason: describeAnswer(url, answer, client),
        isTemporary: true,
        retryAfter: retryAfter(answer),
      };
    } catch (error) {
      failure = networkFailure(error as Error, url, via);
    }
    if (!failure.isTemporary || attempt > client.retries)
      throw new TsgcovError(attempt > 1 ? `${failure.reason} (tried ${attempt} times)` : failure.reason);
    const seconds = failure.retryAfter ?? Math.min(2 ** (attempt - 1), MAX_BACKOFF_SECONDS);
    if (seconds > MAX_PAUSE_SECONDS)
      throw new TsgcovError(`${failure.reason} (it asks for a pause of ${seconds} s; try again then)`);
    await client.pause(seconds, failure.reason);
  }
}

/** The header holds seconds or a date. */
function retryAfter({ headers }: Answer): number | undefined {
  const value = String(headers["retry-after"]).trim();
  const seconds = /^\d+(\.\d+)?$/.test(value) ? Number(value) : (Date.parse(value) - Date.now()) / 1000;
  return Number.isNaN(seconds) ? undefined : Math.max(0, Math.ceil(seconds));
}

function networkFailure(error: Error, url: URL, proxy: URL | undefined): Failure {
  const code = errorCode(error) ?? "";
  const start = `cannot reach ${publicAddress(url)}${proxy ? ` through the proxy ${proxy.host}` : ""}`;
  const proxyStatus = Number(/^Proxy .*\((\d+)\)/.exec(error.message)?.[1]);
  if (proxyStatus)
    return {
      reason: `${start}: the proxy answered ${statusLine(proxyStatus)}`,
      isTemporary: proxyStatus >= 500,
    };
  if (/CERT|UNABLE_TO_VERIFY|PRX_TLS/.test(code)) {
    const advice = "To trust a private authority, name its certificate in NODE_EXTRA_CA_CERTS.";
    return {
      reason: `${start}: its certificate is not trusted (${error.message}). ${advice}`,
      isTemporary: false,
    };
  }
  const cause = code === "UND_ERR_SOCKET" ? "the connection was dropped" : error.message.trim() || code;
  return { reason: `${start}: ${cause}`, isTemporary: TEMPORARY_ERRORS.test(code) };
}

function statusLine(status: number): string {
  return `${status} ${STATUS_CODES[status] ?? ""}`.trim();
}

/** An answer's status and the reason that it gives, on one line. */
export function describeAnswer(url: URL, answer: Answer, { secrets }: Client): string {
  const fields = fieldsOf(answer);
  const stated = [fields?.message, fields?.detail, fields?.error].find((field) => typeof field === "string");
  // Secrets go first: cutting the text could leave the start of one.
  let reason = redact(stated ?? (fields ? JSON.stringify(fields) : answer.text), secrets);
  if (reason.trimStart().startsWith("<"))
    reason = reason.replace(/<(script|style)\b.*?(<\/\1>|$)|<[^<>]*>/gis, " ");
  reason = cutTo(reason.replace(/\s+/g, " ").trim(), MAX_REASON_LENGTH);
  return `${publicAddress(url)} answered ${statusLine(answer.status)}${reason && `: ${reason}`}`;
}
