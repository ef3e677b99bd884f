// Drawing a long page of charts.
"use strict";

/** Each panel has a `grid` and `draw()`. Whatever the user has scrolled to comes next. */
async function drawNearestFirst(page, panels) {
  await loadPlotly();
  const waiting = [...panels];
  const distance = (panel) => Math.abs(panel.grid.getBoundingClientRect().top);
  while (waiting.length && page.isConnected) {
    waiting.sort((a, b) => distance(a) - distance(b));
    await waiting.shift().draw();
    await pause();
  }
}
