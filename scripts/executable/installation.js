// What src/io/installation.ts describes, for an executable. build.js embeds the folder `package` beside its script.
/* global Bun */
import { dirname, join } from "node:path";

const TOP = join(dirname(Bun.main), "package");

export const packageFile = (path) => join(TOP, path);
export const dependencyFile = (path) => join(TOP, "dependencies", path);
export const ownCommand = () => [process.execPath];
export const workerScript = () => Bun.main;
export const importModule = (url) => import(url.href);
