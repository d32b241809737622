// Keeps a text for as long as the tab lasts. Until the page has one to keep, it is given the last.
export default function ({ data, setStateValue }) {
  try {
    const kept = sessionStorage.getItem(data.name);
    if (data.text) sessionStorage.setItem(data.name, data.text);
    else if (kept && !window.uncountedKept) setStateValue("kept", kept);
    window.uncountedKept = true;
  } catch {
    // With storage blocked, everything but reloading still works.
  }
}
