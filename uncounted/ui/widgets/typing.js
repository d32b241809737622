// What is typed is what is answered: no box misreads it, and nothing acts on the answer before it.
(() => {
  if (window.uncountedTyping) return;
  window.uncountedTyping = true;

  const NUMBERS = ".stTextInput input[autocomplete=transaction-amount]";
  const LISTS = `[class*=st-key-list_] ${NUMBERS}`;
  const BOXES = ":is(.stTextInput, .stTextArea, .numbers-table) :is(input, textarea)";
  // These hand over something made from the inputs, or leave them behind.
  const NEEDS_THE_ANSWER = ".stDownloadButton button, a[data-testid=stPageLink-NavLink]";
  // number_fields.py reads this as the end of a line.
  const LINE_END = "↵";
  // In milliseconds. A box that was changed back causes no rerun, so none is awaited for longer.
  const LONGEST_WAIT_FOR_RERUN = 1500;
  // Streamlit draws a rerun's last elements a moment after it says that the rerun has ended.
  const DRAWING = 150;

  const app = () => document.querySelector("[data-testid=stApp]");
  const isRunning = () => app().dataset.testScriptState !== "notRunning";
  const insert = (text) => document.execCommand("insertText", false, text);
  const commit = (box) => (box.blur(), box.focus());

  // From a keystroke until its rerun ends, the answer is faded, and a click that needs it is held.
  let typingIn = null;
  let typedOver = "";
  let timer;
  let heldClick = null;
  const isStale = () => document.body.classList.contains("stale-answer");

  function settleSoon(delay) {
    clearTimeout(timer);
    timer = setTimeout(() => {
      if (typingIn?.isConnected || isRunning()) return;
      document.body.classList.remove("stale-answer");
      const label = heldClick;
      heldClick = null;
      // The rerun may have replaced the very button.
      [...document.querySelectorAll(NEEDS_THE_ANSWER)].find((each) => each.textContent === label)?.click();
    }, delay);
  }

  function committed(box) {
    if (box !== typingIn) return;
    typingIn = null;
    settleSoon(box.value === typedOver ? 0 : LONGEST_WAIT_FOR_RERUN);
  }

  addEventListener("beforeinput", ({ target }) => {
    if (target !== typingIn && target.matches?.(BOXES)) typedOver = isStale() ? null : target.value;
  }, true);
  addEventListener("input", ({ target }) => {
    // A form's boxes wait for its button.
    if (!target.matches?.(BOXES) || target.closest(".stForm")) return;
    typingIn = target;
    document.body.classList.add("stale-answer");
  }, true);
  addEventListener("focusout", ({ target }) => committed(target), true);
  addEventListener("keydown", ({ key, target, ctrlKey, metaKey }) => {
    if (key === "Enter" && (target.tagName === "INPUT" || ctrlKey || metaKey)) committed(target);
  }, true);
  new MutationObserver(() => {
    if (isStale()) isRunning() ? clearTimeout(timer) : settleSoon(DRAWING);
  }).observe(app(), { attributeFilter: ["data-test-script-state"] });
  addEventListener("click", (event) => {
    const control = event.target.closest?.(NEEDS_THE_ANSWER);
    if (!control || !isStale()) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    heldClick = control.textContent;
    // A tap on a phone need not take the cursor out of the box.
    typingIn?.blur();
  }, true);

  // A paste is answered at once. A box of one line would run its lines together.
  addEventListener("paste", (event) => {
    const box = event.target;
    const text = event.clipboardData.getData("text/plain");
    if (box.matches?.(LISTS) && /[\t\n]/.test(text.trim())) {
      event.preventDefault();
      box.select();
      insert(text.replace(/[\r\n]+$/, "").replace(/\r?\n/g, LINE_END));
    } else if (!box.matches?.(".stTextArea textarea")) {
      return;
    }
    setTimeout(() => commit(box));
  }, true);

  // The arrow keys step a whole number up and down.
  addEventListener("keydown", (event) => {
    const box = event.target;
    const step = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (!step || !box.matches(NUMBERS) || box.matches(LISTS) || !/^\d{1,15}$/.test(box.value)) return;
    event.preventDefault();
    box.select();
    insert(String(Math.max(Number(box.value) + step, 0)));
    setTimeout(() => commit(box));
  }, true);

  // A phone gets a number pad. That has no space bar, so a list gets a button for the next number.
  const next = Object.assign(document.createElement("button"), {
    className: "next-number",
    textContent: "next ␣",
    ariaLabel: "Next number",
    tabIndex: -1,
  });
  next.onpointerdown = (event) => event.preventDefault();
  next.onclick = () => insert(" ");
  new MutationObserver(() => {
    for (const box of document.querySelectorAll(`${NUMBERS}:not([inputmode])`)) box.inputMode = "decimal";
  }).observe(document.body, { childList: true, subtree: true });
  for (const box of document.querySelectorAll(NUMBERS)) box.inputMode = "decimal";
  addEventListener("focusin", ({ target }) => {
    if (target.matches?.(LISTS) && matchMedia("(pointer: coarse)").matches) target.parentElement.append(next);
  });
  addEventListener("focusout", () => next.remove());
})();
