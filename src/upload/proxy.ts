import { BlockList, isIP } from "node:net";
import { TsgcovError } from "../base/error.js";
import type { Environment } from "./ci.js";

/**
 * The proxy for an address, by the conventions of curl. undici's own reader of these variables prints a
 * warning on each run, and takes neither subdomains nor address ranges from `NO_PROXY`.
 */
export function proxyFor(url: URL, env: Environment): URL | undefined {
  const name = url.protocol === "https:" ? "https_proxy" : "http_proxy";
  const proxy = env[name] || env[name.toUpperCase()];
  const exceptions = (env.no_proxy || env.NO_PROXY || "").toLowerCase().split(/[\s,]+/);
  if (!proxy || exceptions.some((entry) => entry && covers(entry, url))) return undefined;
  const address = proxy.includes("://") ? proxy : `http://${proxy}`;
  // The value stays out of the message, as it may hold a password.
  if (!/^https?:/i.test(address) || !URL.canParse(address))
    throw new TsgcovError(
      `${name.toUpperCase()} is not the address of an HTTP proxy, such as http://proxy:3128.`,
    );
  return new URL(address);
}

function covers(entry: string, url: URL): boolean {
  if (entry === "*") return true;
  const host = unbracketed(url.hostname);
  const [, network, bits] = /^(.+)\/(\d+)$/.exec(entry) ?? [];
  if (network) return inRange(host, network, Number(bits));
  const [, name = entry, port] = isIP(entry) ? [] : (/^(.+):(\d+)$/.exec(entry) ?? []);
  if (port && port !== (url.port || (url.protocol === "https:" ? "443" : "80"))) return false;
  const domain = unbracketed(name).replace(/^\*?\./, "");
  return host === domain || (!isIP(host) && host.endsWith(`.${domain}`));
}

function inRange(host: string, network: string, bits: number): boolean {
  const version = isIP(network);
  if (version === 0 || isIP(host) !== version || bits > (version === 4 ? 32 : 128)) return false;
  const family = version === 4 ? "ipv4" : "ipv6";
  const range = new BlockList();
  range.addSubnet(network, bits, family);
  return range.check(host, family);
}

function unbracketed(host: string): string {
  return host.replace(/^\[(.*)\]$/, "$1");
}
