import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { TsgcovError } from "../base/error.js";
import { importModule } from "../io/installation.js";
import { join, resolve } from "../io/paths.js";
import { isFile } from "../io/read.js";
import { API_VERSION, type Plugin } from "./api.js";

export function messageOf(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).split("\n")[0];
}

/** Loads a file, or a package as Node would find it from `folder`, and checks that it is a plugin of this API. */
export async function loadPlugin(module: string, folder: string): Promise<Plugin> {
  let exported: Partial<Plugin> | undefined;
  try {
    const file = resolve(folder, module);
    const path = isFile(file) ? file : createRequire(join(folder, "_")).resolve(module);
    exported = ((await importModule(pathToFileURL(path))) as { default?: Partial<Plugin> }).default;
  } catch (error) {
    throw new TsgcovError(`plugin ${module} could not be loaded: ${messageOf(error)}`);
  }
  if (typeof exported?.name !== "string" || typeof exported.setup !== "function") {
    throw new TsgcovError(
      `plugin ${module} must have a default export of { name, apiVersion: ${API_VERSION}, setup }`,
    );
  }
  if (exported.apiVersion !== API_VERSION) {
    throw new TsgcovError(
      `plugin ${exported.name} (${module}) has apiVersion ${String(exported.apiVersion)}, and this tsgcov has version ${API_VERSION}`,
    );
  }
  return exported as Plugin;
}
