// Steps from miss to miss in the source.
"use strict";
{
  /**
   * The first line of each run of missed lines, and each partly hit line if those are wanted.
   * @param {boolean} withPartial
   * @returns {Element[]}
   */
  const findStops = (withPartial) =>
    [...document.querySelectorAll(".source")].flatMap((source) =>
      [...source.querySelectorAll(".hit, .partial, .missed")].filter((row, i, rows) => {
        if (row.matches(".missed")) return !rows[i - 1]?.matches(".missed");
        return withPartial && row.matches(".partial");
      }),
    );

  /**
   * The index of the stop after or before the marked line; or, once that is scrolled away, the top of the window.
   * @param {Element[]} stops
   * @param {boolean} forward
   * @returns {number}
   */
  const nextStop = (stops, forward) => {
    const marked = document.querySelector(".source :target");
    const box = marked?.getBoundingClientRect();
    const top = document.querySelector(".sticky")?.getBoundingClientRect().bottom ?? 0;
    /** @type {(stop: Element) => boolean} */
    const isAhead =
      marked && box && box.bottom > 0 && box.top < innerHeight
        ? (stop) =>
            stop === marked
              ? !forward
              : !!(marked.compareDocumentPosition(stop) & Node.DOCUMENT_POSITION_FOLLOWING)
        : // Asking the row's chunk first spares the browser laying out all the rows above.
          (stop) =>
            [stop.parentElement, stop].every((part) => part && part.getBoundingClientRect().bottom > top);
    const ahead = stops.findIndex(isAhead);
    return forward ? Math.max(ahead, 0) : (ahead > 0 ? ahead : stops.length) - 1;
  };

  addEventListener("tsgcov-page", () => {
    for (const id of ["next", "previous"]) {
      document.getElementById(id)?.addEventListener("click", ({ shiftKey }) => {
        const stops = findStops(!shiftKey);
        if (stops.length === 0) return;
        const index = nextStop(stops, id === "next");
        // Replacing the address keeps the Back button for leaving the page.
        location.replace(`#${stops[index].id}`);
        document.getElementById("position")?.replaceChildren(`${index + 1} of ${stops.length}`);
      });
    }
  });
}
