// The bundled command line gets both of these from its launcher instead.
import { createRequire } from "node:module";

/** Loads an ES module by its URL. */
export function importModule(url: URL): Promise<unknown> {
  return import(url.href);
}

/** Loads or finds one of tsgcov's own dependencies, without waiting. */
export const requirePackage = createRequire(import.meta.url);
