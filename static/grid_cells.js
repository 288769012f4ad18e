// The rows and cells of a grid, and how a table's texts are written into them.

export const allGrids = () => [...document.querySelectorAll("[data-grid]")];
export const linesOf = (grid) => [...grid.querySelectorAll("[data-line]")];
export const inputIn = (box) => box?.querySelector(":scope > input:not([type=hidden])");

// The table cells of a row that hold an input or the row's name: one for each column that the server knows.
export function boxesOf(line) {
  return [...(line?.cells ?? [])].filter((box) => inputIn(box) || "rowName" in box.dataset);
}

export function textIn(box) {
  return inputIn(box)?.value ?? box?.textContent.trim() ?? "";
}

// Sets a value as if it had been typed, so that the page hears of it.
export function type(input, text) {
  input.value = text.trim();
  input.dispatchEvent(new Event("input", { bubbles: true }));
}

let grow = () => {};

// A page whose grids can grow gives the function that does it. That gets a grid and the cells outside it.
export function growGridsWith(growing) {
  grow = growing;
}

// Gives the cells that the grid has no input for.
function writeWithin(grid, cells) {
  const boxes = linesOf(grid).map(boxesOf);
  const outside = [];
  for (const cell of cells) {
    const input = inputIn(boxes[cell.row]?.[cell.place]);
    if (!input) outside.push(cell);
    else if (input.value !== cell.text) type(input, cell.text);
  }
  return outside;
}

// Each cell has a `row` and a `place`, both from 0, a `key` and a `text`.
export async function writeCells(grid, cells) {
  const outside = writeWithin(grid, cells);
  if (!outside.length) return;
  await grow(grid, outside);
  writeWithin(grid, outside);
}
