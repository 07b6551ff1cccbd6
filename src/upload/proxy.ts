import { BlockList, isIP } from "node:net";
import { TsgcovError } from "../base/error.js";
import type { Environment } from "./ci.js";

export interface Proxy {
  url: URL;
  /** The value of `NO_PROXY`, whose hosts undici reaches directly. */
  exceptions: string;
}

/**
 * The proxy that the environment names for an address, unless that lies in a range of `NO_PROXY`, which undici lacks.
 */
export function proxyFor(url: URL, env: Environment): Proxy | undefined {
  const name = url.protocol === "https:" ? "https_proxy" : "http_proxy";
  const proxy = env[name] || env[name.toUpperCase()];
  const exceptions = env.no_proxy || env.NO_PROXY || "";
  const host = url.hostname.replace(/^\[(.*)\]$/, "$1");
  if (!proxy || exceptions.split(/[\s,]+/).some((entry) => isInRange(host, entry))) return undefined;
  const address = proxy.includes("://") ? proxy : `http://${proxy}`;
  // The value stays out of the message, as it may hold a password.
  if (!/^https?:/i.test(address) || !URL.canParse(address))
    throw new TsgcovError(
      `${name.toUpperCase()} is not the address of an HTTP proxy, such as http://proxy:3128.`,
    );
  return { url: new URL(address), exceptions };
}

/** A range is `10.0.0.0/8`, one address, or `*` for all hosts. */
function isInRange(host: string, range: string): boolean {
  const [network, given] = range.split("/");
  const version = isIP(network);
  const width = version === 4 ? 32 : 128;
  const bits = given ?? String(width);
  if (version === 0 || isIP(host) !== version || !/^\d+$/.test(bits) || Number(bits) > width)
    return range === "*";
  const family = version === 4 ? "ipv4" : "ipv6";
  const list = new BlockList();
  list.addSubnet(network, Number(bits), family);
  return list.check(host, family);
}
