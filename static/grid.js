// Spreadsheet habits for a table of inputs: Enter, the arrow keys, Ctrl+D, and pasting a block.
import { type } from "./grid_cells.js";
import "./table_step.js";

const CELL = "[data-line] > * > input:not([type=hidden])";

// The inputs of all cells within an element, in reading order.
export const cellsOf = (element) => [...element.querySelectorAll(CELL)];

function place(input) {
  const lines = [...input.closest("[data-grid]").querySelectorAll("[data-line]")];
  const line = input.closest("[data-line]");
  return { lines, row: lines.indexOf(line), cell: input.parentElement.cellIndex };
}

const inputAt = (line, cell) => line?.cells[cell]?.querySelector(":scope > input:not([type=hidden])");

function goTo(input) {
  input?.focus();
  input?.select();
}

// The cells that Enter visits: the visible ones that are not filled in beforehand, and the `current` one.
export function cellsToType(form, current) {
  const isPreset = (cell) => "preset" in cell.dataset && (cell.value || cell.placeholder);
  return cellsOf(form).filter((cell) => cell === current || (cell.checkVisibility() && !isPreset(cell)));
}

// Goes to the reason for a correction, or else to the button that saves. It never presses that button.
function goToEnd(form) {
  form.querySelector(".save-bar :is(input, .primary), .form-actions .primary")?.focus();
}

// `step` is 1 for the next cell, and -1 for the one before.
function moveOn(input, step) {
  const cells = cellsToType(input.form, input);
  goTo(cells[cells.indexOf(input) + step]);
}

// Past a grid's edge, it goes on in the next grid.
function changeRow(input, step) {
  const { lines, row, cell } = place(input);
  if (lines[row + step]) return goTo(inputAt(lines[row + step], cell));
  const allLines = [...input.form.querySelectorAll("[data-line]")];
  const visible = allLines.filter((line) => cellsOf(line)[0]?.checkVisibility());
  const line = visible[visible.indexOf(lines[row]) + step];
  if (line) goTo(cellsToType(line)[0] ?? cellsOf(line)[0]);
}

function copyFromAbove(input) {
  const { lines, row, cell } = place(input);
  const above = inputAt(lines[row - 1], cell);
  if (above) type(input, above.value);
  moveOn(input, 1);
}

document.addEventListener("keydown", (event) => {
  const input = event.target;
  if (!input.matches(CELL) || event.isComposing) return;
  const withControl = event.ctrlKey || event.metaKey;
  if (event.key === "Enter" && withControl) goToEnd(input.form);
  else if (event.key === "Enter" && event.shiftKey) moveOn(input, -1);
  else if (event.key === "Enter") moveOn(input, 1);
  else if (event.key === "ArrowDown") changeRow(input, 1);
  else if (event.key === "ArrowUp") changeRow(input, -1);
  else if (event.key === "d" && withControl) copyFromAbove(input);
  else return;
  event.preventDefault();
});
