// For plain "undici" the executable's runtime would give a module of its own, which has neither proxies nor pools.
import { buildConnector, type Dispatcher, EnvHttpProxyAgent, Pool } from "undici/index.js";
import { errorCode } from "../io/errors.js";
import type { Proxy } from "./proxy.js";
import type { Answer, EncodedRequest } from "./request.js";

/** Answers are a few fields or an error page. Whatever follows is not read. */
const MAX_ANSWER_BYTES = 1 << 20;

export interface Route {
  url: URL;
  proxy: Proxy | undefined;
  /** Hears that the connection is made without the proxy. */
  onDirect: () => void;
  /** For the whole exchange, from connecting to the answer's last byte. */
  timeoutSeconds: number;
}

/** One request and its answer, on a connection of its own. Throws the network's errors. */
export async function exchange(
  method: "POST" | "PUT",
  request: EncodedRequest,
  route: Route,
): Promise<Answer> {
  const { url, proxy, timeoutSeconds } = route;
  const timeout = timeoutSeconds * 1000;
  // Said outright, so that NODE_TLS_REJECT_UNAUTHORIZED cannot turn it off.
  const tls = { rejectUnauthorized: true, timeout };
  const connectDirectly = buildConnector(tls);
  // Empty values keep undici from reading the process's own environment.
  const dispatcher = new EnvHttpProxyAgent({
    httpProxy: proxy?.url.href ?? "",
    httpsProxy: "",
    noProxy: proxy?.exceptions ?? "",
    connect: (options, callback) => {
      route.onDirect();
      connectDirectly(options, callback);
    },
    requestTls: tls,
    proxyTls: tls,
    proxyTunnel: false,
    clientFactory: tunnelMaker,
  });
  let timer: NodeJS.Timeout | undefined;
  // undici notices an abort signal only once it has a connection, which a silent proxy never gives it.
  const deadline = new Promise<never>((_, reject) => {
    const error = Object.assign(new Error(`no answer within ${timeoutSeconds} s`), { code: "ETIMEDOUT" });
    timer = setTimeout(reject, timeout, error);
  });
  const path = url.pathname + url.search;
  const options = { ...request, method, origin: url.origin, path, headersTimeout: 0, bodyTimeout: 0 };
  try {
    return await Promise.race([dispatcher.request(options).then(readAnswer), deadline]);
  } finally {
    clearTimeout(timer);
    await dispatcher.destroy();
  }
}

/** When a proxy hangs up on CONNECT, undici dials again at once and without end. Under another code it gives up. */
function tunnelMaker(proxy: URL, options: object): Dispatcher {
  const pool = new Pool(proxy, options);
  const connect = pool.connect.bind(pool);
  const connectOnce = (request: Dispatcher.ConnectOptions): Promise<Dispatcher.ConnectData> =>
    connect(request).catch((error: unknown) => {
      if (errorCode(error) !== "UND_ERR_SOCKET") throw error;
      throw Object.assign(new Error("the connection was dropped"), { code: "ECONNRESET" });
    });
  return Object.assign(pool, { connect: connectOnce });
}

async function readAnswer({ statusCode, headers, body }: Dispatcher.ResponseData): Promise<Answer> {
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of body as AsyncIterable<Buffer>) {
    pieces.push(piece);
    if ((size += piece.length) > MAX_ANSWER_BYTES) break;
  }
  return { status: statusCode, headers, text: Buffer.concat(pieces).toString() };
}
