/** Loads an ES module by its URL. The bundled command line gets this function from its launcher instead. */
export function importModule(url: URL): Promise<unknown> {
  return import(url.href);
}
