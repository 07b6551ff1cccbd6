import { randomUUID } from "node:crypto";
import { packageVersion } from "../io/installed.js";

/** Every request to a service has a JSON body, or none. */
export interface Request {
  method: "POST" | "PUT";
  url: string;
  authorization?: string;
  json?: object;
  /** Sends the JSON as a file in a form, under this name. */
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
  body: string;
}

export function encodeRequest({ authorization, json, formField }: Request): EncodedRequest {
  const headers = {
    "user-agent": `tsgcov/${packageVersion()}`,
    accept: "application/json",
    "content-type": "application/json",
    ...(authorization && { authorization }),
  };
  const text = json ? JSON.stringify(json) : "";
  if (!formField) return { headers, body: text };
  const boundary = `tsgcov-${randomUUID()}`;
  const part = [
    `--${boundary}`,
    `Content-Disposition: form-data; name="${formField}"; filename="${formField}.json"`,
    "Content-Type: application/json",
    "",
    text,
    `--${boundary}--`,
    "",
  ];
  return {
    headers: { ...headers, "content-type": `multipart/form-data; boundary=${boundary}` },
    body: part.join("\r\n"),
  };
}

/** A request as text, much as it would go over the wire. Tokens are still in it. */
export function showRequest(request: Request): string {
  const { headers, body } = encodeRequest(request);
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\n`);
  return `${request.method} ${request.url}\n${lines.join("")}\n${body.replaceAll("\r", "").trimEnd()}\n`;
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
