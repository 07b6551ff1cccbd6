// Completes a long list of the tests that ran a line, when it is opened. The page holds the first few names,
// and a bit for each of the others.
"use strict";
{
  /** @param {Event} event */
  const complete = async ({ target }) => {
    const rest = target instanceof HTMLElement && target.popover && target.querySelector("[data-bits]");
    if (!(rest instanceof HTMLElement)) return;
    const { first, bits = "" } = rest.dataset;
    const url = rest.closest("[data-names]")?.getAttribute("data-names") ?? "";
    /** @type {string[] | undefined} */
    const names = await window.tsgcovData(url, "tsgcovTests");
    if (!names) return;
    const items = document.createDocumentFragment();
    const bytes = atob(bits);
    for (let i = 0; i < 8 * bytes.length; i++) {
      if (bytes.charCodeAt(i >> 3) & (1 << (i & 7)))
        items.appendChild(document.createElement("li")).textContent = names[Number(first) + i];
    }
    rest.replaceWith(items);
  };

  // This event does not bubble.
  addEventListener("toggle", complete, { capture: true });
}
