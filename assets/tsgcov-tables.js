// Sorts tables by their headings.
"use strict";
{
  const byName = new Intl.Collator("en", { numeric: true }).compare;

  /** The first click puts on top what one looks for: the highest of these counts, and the lowest of all else. */
  const HIGHEST_FIRST = /^(Missed|Calls|Lost|Gained|Files run|Lines (run|spanned|that ran)|Only this test)$/;

  /**
   * Puts the rows in the order that the headings show. Cells with no figure come last either way.
   * @param {HTMLTableElement} table
   */
  const sortRows = (table) => {
    const heading = table.querySelector("th[aria-sort]");
    if (!(heading instanceof HTMLTableCellElement)) return;
    const sign = heading.getAttribute("aria-sort") === "ascending" ? 1 : -1;
    const keyed = [...table.tBodies[0].rows].map((row) => {
      const name = row.cells[0].firstElementChild?.textContent ?? "";
      return { row, name, value: Number(row.cells[heading.cellIndex].dataset.value) };
    });
    keyed.sort((a, b) => {
      if (heading.cellIndex === 0) return sign * byName(a.name, b.name);
      return +isNaN(a.value) - +isNaN(b.value) || sign * (a.value - b.value) || byName(a.name, b.name);
    });
    for (const { row } of keyed) table.tBodies[0].append(row);
  };

  /**
   * @param {Element} heading
   * @param {string} order
   */
  const sortBy = (heading, order) => {
    const table = /** @type {HTMLTableElement} */ (heading.closest("table"));
    table.querySelector("th[aria-sort]")?.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", order);
    sortRows(table);
  };

  /** @param {Element} heading */
  const makeSortable = (heading) => {
    const button = document.createElement("button");
    button.type = "button";
    button.append(...heading.childNodes);
    heading.append(button);
    const orders = ["ascending", "descending"];
    if (HIGHEST_FIRST.test(button.textContent)) orders.reverse();
    button.addEventListener("click", () =>
      sortBy(heading, orders[heading.getAttribute("aria-sort") === orders[0] ? 1 : 0]),
    );
  };

  const allHeadings = () => [...document.querySelectorAll("thead th")];

  addEventListener("tsgcov-page", () => allHeadings().forEach(makeSortable));
  // The search sends this when it has replaced the rows of a table.
  addEventListener("tsgcov-rows", () => document.querySelectorAll("table").forEach(sortRows));

  window.tsgcovKeep("sort", {
    save: () => allHeadings().map((heading) => heading.getAttribute("aria-sort")),
    restore: (/** @type {(string | null)[]} */ orders) =>
      allHeadings().forEach((heading, i) => orders[i] && sortBy(heading, orders[i])),
  });
}
