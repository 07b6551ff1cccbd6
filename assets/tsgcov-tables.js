// Sorts tables by their headings, and finds files.
"use strict";
{
  /** A search shows no more files from deeper folders than this, to keep up with typing. */
  const MAX_DEEPER = 300;
  const byName = new Intl.Collator("en", { numeric: true }).compare;

  /**
   * @param {HTMLTableRowElement} row
   * @returns {string}
   */
  const nameOf = (row) => row.cells[0].firstElementChild?.textContent ?? "";

  /**
   * Puts the rows in the order that the headings show. Cells with no figure come last either way.
   * @param {HTMLTableElement} table
   */
  const sortRows = (table) => {
    const heading = table.querySelector("th[aria-sort]");
    if (!(heading instanceof HTMLTableCellElement)) return;
    const sign = heading.getAttribute("aria-sort") === "ascending" ? 1 : -1;
    const keyed = [...table.tBodies[0].rows].map((row) => {
      return { row, name: nameOf(row), value: Number(row.cells[heading.cellIndex].dataset.value) };
    });
    keyed.sort((a, b) => {
      if (heading.cellIndex === 0) return sign * byName(a.name, b.name);
      return +isNaN(a.value) - +isNaN(b.value) || sign * (a.value - b.value) || byName(a.name, b.name);
    });
    for (const { row } of keyed) table.tBodies[0].append(row);
  };

  /** @param {HTMLTableElement} table */
  const makeSortable = (table) => {
    const headings = [...table.rows[0].cells];
    for (const heading of headings) {
      const button = document.createElement("button");
      button.type = "button";
      button.append(...heading.childNodes);
      heading.append(button);
      // The first click puts on top what one looks for: the lowest share, or the highest count.
      const orders = ["ascending", "descending"];
      if (/^(Missed|Calls|Files run|Lines run|Only this test)$/.test(button.textContent)) orders.reverse();
      button.addEventListener("click", () => {
        const order = orders[heading.getAttribute("aria-sort") === orders[0] ? 1 : 0];
        for (const other of headings) other.removeAttribute("aria-sort");
        heading.setAttribute("aria-sort", order);
        sortRows(table);
      });
    }
  };

  /**
   * The rows of the files in deeper folders whose path from this folder passes `matches`.
   * @param {string} indexUrl
   * @param {string} folder
   * @param {(path: string) => boolean} matches
   * @returns {Promise<{ rows: HTMLTableRowElement[], total: number }>}
   */
  const findDeeper = async (indexUrl, folder, matches) => {
    /** @type {[path: string, row: string][]} */
    const allFiles = (await window.tsgcovData(indexUrl, "tsgcovFiles")) ?? [];
    const prefix = folder && `${folder}/`;
    const found = allFiles.filter(([path]) => {
      return (
        path.startsWith(prefix) && path.includes("/", prefix.length) && matches(path.slice(prefix.length))
      );
    });
    const body = document.createElement("tbody");
    // These rows were escaped when the report was written, like those of the page itself.
    body.innerHTML = found
      .slice(0, MAX_DEEPER)
      .map(([, row]) => row)
      .join("");
    for (const link of body.querySelectorAll("a")) {
      link.href = indexUrl.replace(/[^/]*$/, "") + link.getAttribute("href");
      link.textContent = link.textContent.slice(prefix.length);
    }
    return { rows: [...body.rows], total: found.length };
  };

  /**
   * @param {HTMLInputElement} input
   * @param {HTMLTableElement} table
   * @param {HTMLElement} status
   */
  const makeSearchable = (input, table, status) => {
    const ownRows = [...table.tBodies[0].rows];
    const idleStatus = status.textContent;
    const search = async () => {
      const query = input.value;
      const words = query.toLowerCase().split(" ").filter(Boolean);
      const matches = (/** @type {string} */ name) =>
        words.every((word) => name.toLowerCase().includes(word));
      const { index, folder = "" } = input.dataset;
      const deeper =
        index && words.length > 0 ? await findDeeper(index, folder, matches) : { rows: [], total: 0 };
      if (input.value !== query) return;
      const own = ownRows.filter((row) => matches(nameOf(row)));
      table.tBodies[0].replaceChildren();
      for (const row of [...own, ...deeper.rows]) table.tBodies[0].append(row);
      sortRows(table);
      const cut = deeper.total > deeper.rows.length ? `, ${own.length + deeper.rows.length} shown` : "";
      status.textContent = words.length > 0 ? `${own.length + deeper.total} found${cut}` : idleStatus;
    };
    input.addEventListener("input", search);
    input.addEventListener("keydown", async ({ key }) => {
      if (key !== "Enter") return;
      await search();
      table.tBodies[0].querySelector("th > a")?.click();
    });
    // Going back restores the field's text, but not its effect.
    addEventListener("pageshow", () => input.value && search());
  };

  addEventListener("tsgcov-page", () => {
    const tables = document.querySelectorAll("table");
    tables.forEach(makeSortable);
    const input = document.querySelector("input");
    const status = document.getElementById("found");
    if (input && status) makeSearchable(input, tables[0], status);
  });
}
