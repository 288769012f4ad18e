// A grid of new entries grows to take a paste, and keeps what is typed in the browser until it is saved.
import { cellsOf } from "./grid.js";

const MOST_ROWS = 1000;
const form = document.getElementById("entries");
const body = form.querySelector("tbody");
const draftKey = `entries:${form.dataset.draft}`;
const rowOf = (name) => Number(name.split(".")[1]);

function growTo(row) {
  while (body.rows.length <= Math.min(row, MOST_ROWS)) {
    const line = body.rows[0].cloneNode(true);
    line.querySelector(".remarks").replaceChildren();
    line.cells[0].textContent = body.rows.length + 1;
    line.querySelector("[data-clear]").setAttribute("aria-label", `Clear row ${body.rows.length + 1}`);
    for (const input of cellsOf(line)) {
      input.name = input.name.replace(/\d+/, body.rows.length);
      input.setAttribute("aria-label", input.getAttribute("aria-label").replace(/\d+$/, body.rows.length + 1));
      input.removeAttribute("aria-invalid");
      input.value = "";
    }
    body.append(line);
  }
}

function keep() {
  localStorage.setItem(draftKey, JSON.stringify(cellsOf(body).map(({ name, value }) => [name, value])));
}

function isFilled(line) {
  return cellsOf(line).some((input) => input.value && !("preset" in input.dataset));
}

function loadTable() {
  const count = [...body.rows].filter(isFilled).length;
  const question = `Replace the ${count} rows that are in the grid? Cancel keeps them, and adds the table below them.`;
  const replaces = count > 0 && confirm(question);
  form.elements.replace.value = replaces ? "1" : "";
  form.requestSubmit();
}

function clear(line) {
  for (const input of cellsOf(line)) {
    input.value = "";
    input.removeAttribute("aria-invalid");
  }
  line.querySelector(".remarks").replaceChildren();
  keep();
}

form.addEventListener("input", keep);
form.elements.file.addEventListener("change", loadTable);
form.elements.again?.addEventListener("click", (event) => {
  const isEdited = cellsOf(body).some((input) => input.value !== input.defaultValue);
  if (isEdited && !confirm("Load it again, and lose what you have changed in its rows?")) event.preventDefault();
});
body.addEventListener("click", ({ target }) => {
  if (target.matches("[data-clear]")) clear(target.closest("tr"));
});
document.getElementById("clear-marked")?.addEventListener("click", () => {
  for (const line of body.querySelectorAll("tr:has(.error)")) clear(line);
});
document.getElementById("add-row").addEventListener("click", () => growTo(body.rows.length));

form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.matches("input")) return;
  event.preventDefault();
  if (event.target === cellsOf(body).at(-1)) growTo(body.rows.length);
});

// Cells between tabs fall into place by themselves. Any other block, or one with headings, goes to the table reader.
function needsTableReader(text) {
  const lines = text.trim().split(/[\r\n]+/);
  if (lines.length < 2) return false;
  const isDelimited = lines.every((line) => !line.includes("\t") && /;|,.*,/.test(line));
  // The digits of the headings K15 and R15 are no numbers.
  const startsWithWords = !/\d/.test(lines[0].replace(/[K,R]15/gi, ""));
  const hasNumbersBelow = lines.slice(1).some((line) => /\t[-−]?\d/.test(line));
  return isDelimited || (startsWithWords && hasNumbersBelow);
}

form.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  if (!needsTableReader(text)) return;
  event.preventDefault();
  event.stopPropagation();
  form.elements.block.value = text;
  loadTable();
  form.elements.block.value = "";
});

form.addEventListener("grid-overflow", (event) => {
  const cellIndex = cellsOf(event.target.closest("tr")).indexOf(event.target);
  const width = cellsOf(body.rows[0]).length;
  let fits = true;
  for (const { down, across, value } of event.detail) {
    const row = rowOf(event.target.name) + down;
    growTo(row);
    const column = cellIndex + across;
    if (column < width && body.rows[row]) cellsOf(body.rows[row])[column].value = value.trim();
    else fits = false;
  }
  keep();
  if (fits) event.preventDefault();
});

function restoreDraft() {
  const draft = JSON.parse(localStorage.getItem(draftKey) ?? "[]");
  if (!draft.length) return;
  const [lastName] = draft.at(-1);
  growTo(rowOf(lastName));
  for (const [name, value] of draft) {
    if (form.elements[name]) form.elements[name].value = value;
  }
  const notice = document.getElementById("restored");
  notice.hidden = false;
  notice.querySelector("button").addEventListener("click", () => {
    localStorage.removeItem(draftKey);
    location.reload();
  });
}

if ("posted" in form.dataset) keep();
else restoreDraft();

const firstCell = form.querySelector("[aria-invalid]") ?? cellsOf(body).find((input) => !input.value);
firstCell?.focus();
