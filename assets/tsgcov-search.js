// Filters a page's table, and finds the files and functions at any depth below a folder.
"use strict";
{
  /** A search shows no more than this of the files in deeper folders, and of functions, to keep up with typing. */
  const MAX_SHOWN = 300;

  /** @typedef {(name: string, context?: string) => number} Ranker */
  /** @typedef {{ rank: number, makeRow: () => HTMLTableRowElement }} Match */

  /** How well a name matches: it is the query, it is so but for its suffix, a part of it starts so, or it holds the words. */
  const [EXACT, STEM, START, ANYWHERE, NO_MATCH] = [0, 1, 2, 3, 4];

  /**
   * Every word must occur in a name. All but one may occur in its context instead, which for a function is its file.
   * @param {string} query
   * @returns {Ranker}
   */
  const rankerFor = (query) => {
    const words = query.toLowerCase().split(" ").filter(Boolean);
    const escaped = words.map((word) => word.replace(/\W/g, "\\$&")).join("|");
    // The last part of a path, or of a function's scoped name.
    const part = `(^|/|::)(${escaped})`;
    const patterns = [`${part}(/?$|[(<])`, `${part}\\.\\w+$`, part].map((pattern) => new RegExp(pattern));
    return (name, context = "") => {
      const text = name.toLowerCase();
      const isFound = (/** @type {string} */ word) => text.includes(word);
      if (!words.some(isFound) || !words.every((word) => isFound(word) || context.includes(word)))
        return NO_MATCH;
      return [EXACT, STEM, START].find((rank) => patterns[rank].test(text)) ?? ANYWHERE;
    };
  };

  /**
   * The entries of an index that lie below the page's folder, each with its path from there.
   * @param {HTMLInputElement} input
   * @param {string | undefined} url
   * @param {string} name
   * @returns {Promise<any[][]>}
   */
  const indexBelow = async ({ dataset: { folder } }, url, name) => {
    const entries = (url && (await window.tsgcovData(url, name))) || [];
    const prefix = folder ? `${folder}/` : "";
    return entries.flatMap(([path, ...rest]) =>
      path.startsWith(prefix) ? [[path.slice(prefix.length), ...rest]] : [],
    );
  };

  /**
   * An index gives addresses as seen from its own folder.
   * @param {string} indexUrl
   * @param {string | null} address
   */
  const fromHere = (indexUrl, address) => indexUrl.replace(/[^/]*$/, "") + address;

  /**
   * @param {HTMLInputElement} input
   * @param {Ranker} rankOf
   * @returns {Promise<Match[]>}
   */
  const findDeeperFiles = async (input, rankOf) => {
    const { files: url = "" } = input.dataset;
    const deeper = (await indexBelow(input, url, "tsgcovFiles")).filter(([path]) => path.includes("/"));
    return deeper.map(([path, html]) => ({
      rank: rankOf(path),
      makeRow() {
        const body = document.createElement("tbody");
        // This row was escaped when the report was written, like those of the page itself.
        body.innerHTML = html;
        const link = /** @type {HTMLAnchorElement} */ (body.querySelector("a"));
        Object.assign(link, { href: fromHere(url, link.getAttribute("href")), textContent: path });
        return body.rows[0];
      },
    }));
  };

  /**
   * @param {HTMLInputElement} input
   * @param {Ranker} rankOf
   * @returns {Promise<Match[]>}
   */
  const findFunctions = async (input, rankOf) => {
    const { functions: url = "" } = input.dataset;
    /** @type {Match[]} */
    const matches = [];
    for (const [path, lineAddress, functions] of await indexBelow(input, url, "tsgcovFunctions")) {
      const context = path.toLowerCase();
      for (const [name, line, calls] of functions) {
        const rank = rankOf(name, context);
        const makeRow = () => functionRow(name, `${path}:${line}`, fromHere(url, lineAddress + line), calls);
        if (rank !== NO_MATCH) matches.push({ rank, makeRow });
      }
    }
    return matches;
  };

  /**
   * @param {string} tag
   * @param {object} properties
   */
  const element = (tag, properties) => Object.assign(document.createElement(tag), properties);

  /**
   * @param {string} name
   * @param {string} place
   * @param {string} href
   * @param {number} calls
   * @returns {HTMLTableRowElement}
   */
  const functionRow = (name, place, href, calls) => {
    const row = document.createElement("tr");
    const heading = row.appendChild(element("th", { scope: "row" }));
    heading.append(element("a", { href, textContent: name }), " ", element("small", { textContent: place }));
    const cell = row.insertCell();
    cell.dataset.value = `${calls}`;
    cell.append(calls === 0 ? element("mark", { textContent: "0" }) : calls.toLocaleString("en"));
    return row;
  };

  /** @param {Match[]} matches */
  const bestFirst = (matches) =>
    matches.filter(({ rank }) => rank !== NO_MATCH).sort((a, b) => a.rank - b.rank);

  /**
   * Gives the first row, which is the best whatever the table is then sorted by.
   * @param {HTMLTableElement} table
   * @param {Match[]} matches
   */
  const fill = (table, matches) => {
    const rows = matches.map(({ makeRow }) => makeRow());
    table.tBodies[0].replaceChildren();
    for (const row of rows) table.tBodies[0].append(row);
    table.hidden = rows.length === 0;
    return rows.at(0);
  };

  /**
   * @param {HTMLInputElement} input
   * @param {HTMLElement} status
   * @returns {() => Promise<HTMLTableRowElement | undefined>} Searches, and gives the row of the best match.
   */
  const searcherFor = (input, status) => {
    const [table, functionTable] = document.querySelectorAll("table");
    const ownRows = [...table.tBodies[0].rows];
    const idleStatus = status.textContent;
    return async () => {
      const query = input.value;
      const isIdle = !query.trim();
      const rankOf = isIdle ? () => EXACT : rankerFor(query);
      const found = isIdle
        ? [[], []]
        : await Promise.all([findDeeperFiles(input, rankOf), findFunctions(input, rankOf)]);
      if (input.value !== query) return undefined;
      const [deeper, functions] = found.map(bestFirst);
      const own = bestFirst(
        ownRows.map((row) => ({
          rank: rankOf(row.cells[0].firstElementChild?.textContent ?? ""),
          makeRow: () => row,
        })),
      );
      const rows = bestFirst([...own, ...deeper.slice(0, MAX_SHOWN)]);
      const bestRow = fill(table, rows);
      const bestFunction = functionTable && fill(functionTable, functions.slice(0, MAX_SHOWN));
      dispatchEvent(new Event("tsgcov-rows"));

      const total = own.length + deeper.length + functions.length;
      const shown = rows.length + Math.min(functions.length, MAX_SHOWN);
      status.textContent = isIdle ? idleStatus : `${total} found${shown < total ? `, ${shown} shown` : ""}`;
      return (functions.at(0)?.rank ?? NO_MATCH) < (rows.at(0)?.rank ?? NO_MATCH) ? bestFunction : bestRow;
    };
  };

  addEventListener("tsgcov-page", () => {
    const input = document.querySelector("input");
    const status = document.getElementById("found");
    if (!input || !status) return;
    const search = searcherFor(input, status);
    input.addEventListener("input", search);
    input.addEventListener("keydown", async ({ key }) => {
      if (key === "Enter") (await search())?.querySelector("a")?.click();
    });
    window.tsgcovKeep("search", {
      save: () => (input.isConnected ? input.value : ""),
      async restore(/** @type {string} */ query) {
        if (!input.isConnected || query === input.value) return;
        input.value = query;
        await search();
      },
    });
  });
}
