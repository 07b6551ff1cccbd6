import { randomUUID } from "node:crypto";
import { gzipSync } from "node:zlib";
import { packageVersion } from "../io/installed.js";

/** Every request to a service has a JSON body, or none. */
export interface Request {
  method: "POST" | "PUT";
  url: string;
  authorization?: string;
  json?: object;
  /** Sends the JSON as a gzipped file in a form, under this name. */
  formField?: string;
  /** Whether a token is in it, in the header or in the body. */
  secret: boolean;
}

export interface Answer {
  status: number;
  headers: Record<string, string | string[] | undefined>;
  text: string;
}

export interface EncodedRequest {
  headers: Record<string, string>;
  body: Buffer;
}

export function encodeRequest(request: Request): EncodedRequest {
  return encodeWith(request, gzipSync);
}

function encodeWith(
  { authorization, json, formField }: Request,
  compress: (text: string) => Buffer,
): EncodedRequest {
  const headers = {
    "user-agent": `tsgcov/${packageVersion()}`,
    accept: "application/json",
    "content-type": "application/json",
    ...(authorization && { authorization }),
  };
  const text = json ? strictJson(json) : "";
  if (!formField) return { headers, body: Buffer.from(text) };
  const boundary = `tsgcov-${randomUUID()}`;
  const start = [
    `--${boundary}`,
    `Content-Disposition: form-data; name="${formField}"; filename="${formField}"`,
    "Content-Type: application/gzip",
    "\r\n",
  ];
  return {
    headers: { ...headers, "content-type": `multipart/form-data; boundary=${boundary}` },
    body: Buffer.concat([
      Buffer.from(start.join("\r\n")),
      compress(text),
      Buffer.from(`\r\n--${boundary}--\r\n`),
    ]),
  };
}

/**
 * JSON without lone surrogates, which a name that is not UTF-8 holds. For one of those a service discards the whole
 * upload.
 */
function strictJson(json: object): string {
  // `JSON.stringify` escapes only those surrogates that are alone. A replacer would be called for each count of each
  // line.
  return JSON.stringify(json).replace(/\\(\\|ud[89a-f]..)/g, (escape) =>
    escape === "\\\\" ? escape : "\ufffd",
  );
}

/** A request as text, much as it would go over the wire, but with nothing gzipped. Tokens are still in it. */
export function showRequest(request: Request): string {
  const { headers, body } = encodeWith(request, (text) => Buffer.from(text));
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\n`);
  return `${request.method} ${request.url}\n${lines.join("")}\n${body.toString().replaceAll("\r", "").trimEnd()}\n`;
}

/** The fields of an answer that is a JSON object. */
export function fieldsOf({ text }: Answer): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === "object" && value !== null ? (value as Record<string, unknown>) : undefined;
  } catch {
    return undefined;
  }
}
