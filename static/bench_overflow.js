// Finds the paths for the part of a pasted block that lies outside a grid of the bench sheet.
import { cellsOf } from "./grid.js";

// Only readings can go on to the right. Gives null for any other column.
function keyOfColumn(keys, column) {
  if (column < keys.length) return keys[column];
  const lastReading = /^readings_2rt\.(\d+)$/.exec(keys.at(-1));
  if (!lastReading) return null;
  const extraColumns = column - keys.length + 1;
  return `readings_2rt.${Number(lastReading[1]) + extraColumns}`;
}

// Several grids may share a section, so a new row is numbered after the last of them all. Gives null if there is none.
function pathOfNewRow(form, section, extraRows) {
  const lines = [...form.querySelectorAll(`[data-line^="${section}."]`)];
  if (!lines.length) return null;
  const numbers = lines.map((line) => Number(line.dataset.line.split(".")[1]));
  return `${section}.${Math.max(...numbers) + extraRows}`;
}

// The `overflow` of a paste into `input`, as a Map from field name to value; null if any of it can have no place.
export function overflowFields(input, overflow) {
  const grid = input.closest("[data-grid]");
  const { section, sharedKey, shared } = grid.dataset;
  const lines = [...grid.querySelectorAll("[data-line]")];
  const line = input.closest("[data-line]");
  const keys = cellsOf(line).map((cell) => cell.name.slice(line.dataset.line.length + 1));
  const fields = new Map();
  for (const { down, across, value } of overflow) {
    const row = lines.indexOf(line) + down;
    const isNewRow = row >= lines.length;
    const path = isNewRow ? pathOfNewRow(input.form, section, row - lines.length + 1) : lines[row].dataset.line;
    const key = keyOfColumn(keys, cellsOf(line).indexOf(input) + across);
    if (!path || !key) return null;
    fields.set(`${path}.${key}`, value);
    // A new row gets what all rows of its grid share, such as their batch.
    const sharedName = `${path}.${sharedKey}`;
    const lacksShared = !fields.has(sharedName) && !input.form.elements[sharedName];
    if (isNewRow && sharedKey && lacksShared) fields.set(sharedName, shared);
  }
  return fields;
}
