// Repairs to Streamlit's own page.
(() => {
  if (window.uncountedRepaired) return;
  window.uncountedRepaired = true;

  // Streamlit adds a step to the history whenever the address changes. A change that the visitor did
  // not make only spells the same inputs out, and as a step of its own it would trap Back.
  let acted = false;
  for (const name of ["pointerdown", "keydown", "input", "change", "click", "paste"]) {
    addEventListener(name, () => (acted = true), true);
  }
  // On its way to another page, it first gives this page's path that page's inputs, or none. That
  // must be no step, and the address that was left must be put back.
  let left = null;
  document.addEventListener("click", (event) => {
    if (!event.target.closest("a[data-testid=stPageLink-NavLink]")) return;
    left ??= location.href;
    acted = false;
  }, true);
  addEventListener("popstate", () => {
    acted = false;
    left = null;
  });
  const push = history.pushState.bind(history);
  const replace = history.replaceState.bind(history);
  history.pushState = (state, title, url) => {
    const next = new URL(url, location.href);
    const samePage = next.pathname === location.pathname;
    if (samePage && !(acted && location.search !== next.search)) return replace(state, title, url);
    if (!samePage) {
      if (left) replace(history.state, title, left);
      acted = false;
    }
    left = null;
    push(state, title, url);
  };

  // On a room's own network the page is not encrypted, and so its copy buttons get no clipboard.
  if (!navigator.clipboard) {
    const writeText = async (text) => {
      const fill = (event) => (event.clipboardData.setData("text/plain", text), event.preventDefault());
      addEventListener("copy", fill, { once: true });
      document.execCommand("copy");
    };
    Object.defineProperty(navigator, "clipboard", { value: { writeText } });
  }

  // Its file uploader calls itself presentational, but has a label, which screen readers trip on.
  // And a table that scrolls sideways cannot be reached by keyboard.
  new MutationObserver(() => {
    document.querySelector("[data-testid=stFileUploaderDropzone][role=presentation]")?.removeAttribute("role");
    for (const table of document.querySelectorAll(".stTable :not([tabindex]) > table")) table.parentElement.tabIndex = 0;
  }).observe(document.body, { childList: true, subtree: true });
})();
