// Draws each figure of the page with Plotly, from the data that the server put beside it.
const options = {
  responsive: true,
  displaylogo: false,
  showSendToCloud: false,
  modeBarButtons: [["resetScale2d", "toImage"]],
};

for (const holder of document.querySelectorAll("[data-figure]")) {
  const { data, layout } = JSON.parse(document.getElementById(holder.dataset.figure).textContent);
  layout.font.family = getComputedStyle(holder).fontFamily;
  Plotly.newPlot(holder, data, layout, options);
}

// A plot in a folded section has no width until that is opened.
for (const section of document.querySelectorAll("details:has([data-figure])")) {
  section.addEventListener("toggle", () => {
    if (!section.open) return;
    for (const holder of section.querySelectorAll("[data-figure]")) Plotly.Plots.resize(holder);
  });
}

// Paper is narrower than the screen, and a plot does not shrink by itself.
function setWidth(width) {
  for (const holder of document.querySelectorAll("[data-figure]")) Plotly.relayout(holder, { width, autosize: !width });
}

addEventListener("beforeprint", () => setWidth(640));
addEventListener("afterprint", () => setWidth(null));
