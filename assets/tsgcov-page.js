// What every page has: the theme, and keys. Pages read properly without any of the scripts, which are
// not modules because browsers refuse those on file:// pages.
"use strict";
{
  const root = document.documentElement;
  root.classList.add("scripts");

  /**
   * Reads or stores the chosen theme. Storage throws in a sandboxed frame, and the choice then lasts for one page.
   * @param {string} [theme]
   * @returns {string | undefined}
   */
  const remembered = (theme) => {
    try {
      if (theme) localStorage.setItem("tsgcov-theme", theme);
      return localStorage.getItem("tsgcov-theme") ?? undefined;
    } catch {
      return theme;
    }
  };
  root.dataset.theme = remembered() ?? "";

  /** @type {Map<string, Promise<unknown>>} */
  const loading = new Map();

  /**
   * Data that all pages share, which the script at `url` puts in the global `name`. A single file has it already.
   * @param {string} url
   * @param {string} name
   * @returns {Promise<unknown>} Undefined if the script cannot be loaded.
   */
  window.tsgcovData = async (url, name) => {
    if (!(name in window) && !loading.has(name)) {
      const script = document.head.appendChild(document.createElement("script"));
      loading.set(name, new Promise((resolve) => (script.onload = script.onerror = resolve)));
      script.src = url;
    }
    await loading.get(name);
    return Reflect.get(window, name);
  };

  // Scripts set up their controls on this event, which a single file sends for each page that it shows.
  addEventListener("DOMContentLoaded", () => dispatchEvent(new Event("tsgcov-page")));

  addEventListener("tsgcov-page", () => {
    document.getElementById("theme")?.addEventListener("click", () => {
      const theme = root.dataset.theme;
      const isDark = theme ? theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
      root.dataset.theme = remembered(isDark ? "light" : "dark");
    });
  });

  // A control lists its keys in data-keys, and a key does what a click on it would.
  addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.target instanceof HTMLInputElement) return;
    const control = document.querySelector(`[data-keys~="${CSS.escape(event.key)}"]`);
    if (!(control instanceof HTMLElement)) return;
    event.preventDefault();
    control.focus();
    if (control instanceof HTMLInputElement) control.select();
    control.dispatchEvent(new MouseEvent("click", { shiftKey: event.shiftKey, cancelable: true }));
  });
}
