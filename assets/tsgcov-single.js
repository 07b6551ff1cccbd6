// Shows one page at a time of a report that is a single file: the one that the address points into.
"use strict";
{
  /** @type {Element | null} */
  let shown = null;

  const show = () => {
    const id = /^#(p\d+)/.exec(location.hash)?.[1] ?? "p0";
    const stored = document.querySelector(`noscript[data-page="${id}"]`);
    if (shown?.id === id || !(stored instanceof HTMLElement)) return;
    shown?.remove();
    // With scripts on, a browser keeps what a noscript element holds as text. It was escaped when it was written.
    document.body.insertAdjacentHTML("afterbegin", stored.textContent);
    shown = document.body.firstElementChild;
    document.title = stored.dataset.title ?? "";
    dispatchEvent(new Event("tsgcov-page"));
    scrollTo(0, 0);
    if (!location.hash.includes("-")) return;
    // The line was not there yet when the browser looked for it. Going there again would forget how the page was left.
    const { state } = history;
    location.replace(location.hash);
    if (state) history.replaceState(state, "");
  };

  addEventListener("DOMContentLoaded", show);
  addEventListener("popstate", show);
}
