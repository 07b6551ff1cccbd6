// Makes Back, Forward and a reload return to a page as it was left: its search, its sort, what was unfolded, and the
// line in view. A browser would restore only a distance from the top, and that is of no use in a long source, whose
// rows have no exact height until they have been in view.
"use strict";
{
  /** @typedef {{ save: () => unknown, restore: (saved: any) => unknown }} Keeper */

  /** The parts of the state, in the order in which they are restored. Each moves those after it. */
  const PARTS = ["search", "sort", "unfolded", "place"];
  /** Safari refuses to store a state more than a few times a second. */
  const PAUSE_MS = 150;

  /** @type {Map<string, Keeper>} */
  const keepers = new Map();
  let timer = 0;
  let isRestoring = false;

  /**
   * Lets a script keep its part of the page's state.
   * @param {string} part
   * @param {Keeper} keeper
   */
  window.tsgcovKeep = (part, keeper) => keepers.set(part, keeper);

  const save = () => {
    clearTimeout(timer);
    if (isRestoring) return;
    const state = Object.fromEntries(Array.from(keepers, ([part, keeper]) => [part, keeper.save()]));
    try {
      history.replaceState(state, "");
      history.scrollRestoration = "manual";
    } catch {
      // Where no state can be stored, as in some sandboxed frames, the browser does what it can by itself.
    }
  };

  const saveSoon = () => {
    clearTimeout(timer);
    timer = setTimeout(save, PAUSE_MS);
  };

  const restore = async () => {
    const { state } = history;
    clearTimeout(timer);
    if (!state || isRestoring) return;
    isRestoring = true;
    try {
      for (const part of PARTS) if (part in state) await keepers.get(part)?.restore(state[part]);
    } finally {
      isRestoring = false;
    }
  };

  const allDetails = () => [...document.querySelectorAll("details")];

  keepers.set("unfolded", {
    save: () => allDetails().flatMap((details, i) => (details.open ? i : [])),
    restore: (/** @type {number[]} */ open) => {
      const isOpen = new Set(open);
      allDetails().forEach((details, i) => (details.open = isOpen.has(i)));
    },
  });

  const nextFrame = () => new Promise(requestAnimationFrame);

  keepers.set("place", {
    save: () => {
      const row = document.elementFromPoint(innerWidth / 2, innerHeight / 2)?.closest(".source [id]");
      return row ? { id: row.id, top: row.getBoundingClientRect().top } : { top: -scrollY };
    },
    restore: async (/** @type {{ id?: string, top: number }} */ { id, top }) => {
      const row = id ? document.getElementById(id) : document.documentElement;
      // The rows that come into view get their true height only in the next frames, and move this one.
      for (let frame = 0; frame < 3; frame++) {
        if (frame > 0) await nextFrame();
        scrollBy(0, (row?.getBoundingClientRect().top ?? top) - top);
      }
    },
  });

  // A click or a key may leave the page at once, or may change it.
  for (const type of ["click", "keydown"]) addEventListener(type, save, { capture: true });
  for (const type of ["click", "keydown", "scroll", "input", "hashchange"])
    addEventListener(type, saveSoon, { passive: true });
  addEventListener("beforeunload", save);
  addEventListener("popstate", () => {
    clearTimeout(timer);
    // A single file must first show the page in question.
    if (history.state) setTimeout(restore);
  });
  addEventListener("pageshow", restore);
}
