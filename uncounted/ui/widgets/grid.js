// An editable table of numbers. The server reads the cells, and any paste: see grid.py.
const FEWEST_ROWS = 3;

function element(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

const rowsOf = (table) => [...table.tBodies[0].rows].map((row) => [...row.querySelectorAll("input")]);
const isFilled = (row) => row.some((cell) => cell.value.trim());

function addRow(table) {
  const { rowName, headings } = table.latest.data;
  const row = table.tBodies[0].insertRow();
  const number = table.tBodies[0].rows.length;
  element(row, "th", { scope: "row", textContent: number });
  for (const { label } of headings) {
    const ariaLabel = `${label}, ${rowName} ${number}`;
    const properties = { type: "text", inputMode: "decimal", autocomplete: "off", enterKeyHint: "next", ariaLabel };
    element(row.insertCell(), "input", properties);
  }
}

// There is always an empty row to type in, and a count of the rows if some are out of sight.
function makeRoom(table) {
  while (table.tBodies[0].rows.length < FEWEST_ROWS) addRow(table);
  if (isFilled(rowsOf(table).at(-1))) addRow(table);
  const scroller = table.parentElement;
  const filled = rowsOf(table).findLastIndex(isFilled) + 1;
  const last = table.tBodies[0].rows[filled - 1];
  const hidden = last && last.offsetTop + last.offsetHeight > scroller.clientHeight + 2;
  scroller.nextSibling.textContent = hidden ? `${filled} rows in all. Scroll for the rest.` : "";
}

function send(table, paste) {
  const { data, setStateValue } = table.latest;
  const rows = rowsOf(table).map((row) => row.map((cell) => cell.value.trim()));
  table.edits = Date.now();
  setStateValue("edit", { version: data.version, number: table.edits, rows, paste });
}

function placeOf(table, cell) {
  const rows = rowsOf(table);
  const row = rows.findIndex((each) => each.includes(cell));
  return { row, column: rows[row].indexOf(cell) };
}

function listen(table) {
  table.oninput = () => makeRoom(table);
  table.onchange = () => send(table);
  table.addEventListener("focusin", (event) => event.target.select());
  table.onkeydown = (event) => {
    const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const { row, column } = placeOf(table, event.target);
    rowsOf(table)[row + step]?.[column].focus();
  };
  table.onpaste = (event) => {
    const text = event.clipboardData.getData("text/plain");
    if (!/[\t\n]/.test(text.trim())) return;
    event.preventDefault();
    send(table, { text, ...placeOf(table, event.target) });
  };
}

function build(parent, headings) {
  parent.querySelector(".numbers-table")?.remove();
  const frame = element(parent, "div", { className: "numbers-table" });
  const table = element(element(frame, "div"), "table");
  element(frame, "small");
  const top = table.createTHead().insertRow();
  element(top, "th", { scope: "col", textContent: "Row" });
  for (const { label, help } of headings) element(top, "th", { scope: "col", textContent: label, title: help ?? "" });
  table.createTBody();
  listen(table);
  return table;
}

export default function ({ parentElement, data, setStateValue }) {
  let table = parentElement.querySelector("table");
  const before = table?.latest.data;
  if (JSON.stringify(before?.headings) !== JSON.stringify(data.headings)) table = build(parentElement, data.headings);
  const replaced = before?.version !== data.version || !table.latest;
  table.latest = { data, setStateValue };
  // An answer to an earlier edit must not undo what has been typed since.
  if (!replaced && table.edits > data.edits) return;
  if (replaced) table.edits = 0;

  while (table.tBodies[0].rows.length < data.rows.length) addRow(table);
  rowsOf(table).forEach((row, index) => {
    row.forEach((cell, column) => {
      if (replaced || cell !== document.activeElement) cell.value = data.rows[index]?.[column] ?? "";
    });
  });
  while (replaced && table.tBodies[0].rows.length > Math.max(data.rows.length + 1, FEWEST_ROWS)) {
    table.tBodies[0].deleteRow(-1);
  }
  makeRoom(table);
}
