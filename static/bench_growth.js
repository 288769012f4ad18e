// How a grid of the bench sheet grows to take a table. The cells outside it are saved, and the server draws it again.
import { allGrids, boxesOf, inputIn, linesOf } from "./grid_cells.js";

// Several grids may share a section, so a new row is numbered after the last of them all.
function firstNewIndex(form, section) {
  const lines = [...form.querySelectorAll(`[data-line^="${section}."]`)];
  return Math.max(-1, ...lines.map((line) => Number(line.dataset.line.split(".")[1]))) + 1;
}

// Those of the `cells` that have no input in the grid, as a Map from field name to text.
export function fieldsOutside(form, grid, cells) {
  const { section, sharedKey, shared } = grid.dataset;
  const lines = linesOf(grid);
  const firstIndex = firstNewIndex(form, section);
  const fields = new Map();
  for (const { row, place, key, text } of cells) {
    if (inputIn(boxesOf(lines[row])[place])) continue;
    const path = lines[row]?.dataset.line ?? `${section}.${firstIndex + row - lines.length}`;
    fields.set(`${path}.${key}`, text);
    // A new row gets what all rows of its grid share, such as their batch.
    const sharedName = `${path}.${sharedKey}`;
    if (!lines[row] && sharedKey && !fields.has(sharedName)) fields.set(sharedName, shared);
  }
  return fields;
}

const pathOf = (body) => body.querySelector("[data-line]").dataset.line;

// A row that has been emptied is not on the server's page. It stays here, so that no row changes its place.
function takeRows(grid, drawn) {
  const drawnRows = new Map([...drawn.tBodies].map((body) => [pathOf(body), body]));
  for (const body of [...grid.tBodies]) {
    const drawnRow = drawnRows.get(pathOf(body));
    drawnRows.delete(pathOf(body));
    if (drawnRow && drawnRow.rows[0].cells.length !== body.rows[0].cells.length) body.replaceWith(drawnRow);
  }
  grid.tHead.replaceWith(drawn.tHead);
  grid.append(...drawnRows.values());
}

// Takes the new rows and columns from the sheet's `page`. Gives false if that has other grids than this one.
export function takeGrids(form, page) {
  const drawnGrids = [...page.querySelectorAll("[data-grid]")];
  if (drawnGrids.length !== allGrids().length) return false;
  const focusedName = document.activeElement.name;
  const texts = new Map(new FormData(form)); // with what was typed while the page was on its way
  allGrids().forEach((grid, number) => takeRows(grid, drawnGrids[number]));
  for (const input of form.querySelectorAll("[data-grid] input")) {
    if (!texts.has(input.name)) continue;
    form.querySelector(`:scope > input[type=hidden][name="${input.name}"]`)?.remove();
    if (input.value !== texts.get(input.name)) input.value = texts.get(input.name);
    if (input.name === focusedName) input.focus({ preventScroll: true });
  }
  return true;
}
