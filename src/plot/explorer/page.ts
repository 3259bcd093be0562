import { EXPLORER_SOURCE } from '../../generated/explorer.js';
import { escapeMarkup, scriptJson } from '../markup.js';
import type { ExplorerData } from './data.js';
import { STYLE } from './style.js';

const button = (id: string, text: string, name?: string): string =>
  `<button id="${id}" type="button"${name ? ` aria-label="${name}" title="${name}"` : ''}>${text}</button>`;

const HELP = [
  ['Drag, scroll, pinch', 'move and zoom; a double click shows everything'],
  ['Shift and drag', 'select a box; with Ctrl or ⌘, add to the selection'],
  ['Click a group', 'hide it; with Shift, show it alone'],
  ['Click a feature', 'colour by it'],
  ['Arrow keys on the plot', 'step through the samples; with Shift, move the view'],
  ['+, − and 0 on the plot', 'zoom in, out, and back'],
  ['Enter on the plot', 'select the sample; Escape clears'],
];

/** The HTML of the explorer, whose slider sets `parameter`. Its element ids are documented, so they stay. */
export function writePage(parameter: string, data: ExplorerData): string {
  const last = data.stops.length - 1;
  const hidden = last === 0 ? ' hidden' : '';
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeMarkup(data.title)}</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
</head>
<body>
<main>
<header>
<h1>${escapeMarkup(data.title)}</h1>
<p class="muted">${escapeMarkup(data.subtitle)}</p>
</header>
<div id="plot">
<div id="controls" class="row">
<label for="slider"${hidden}>${escapeMarkup(parameter)}:</label>
<span id="entry"></span>
<button id="reset" type="button"${hidden}>Back to selected</button>
<input id="slider" type="range" min="0" max="${last}" value="${data.selected}" list="selected" autocomplete="off"${hidden}>
<datalist id="selected"><option value="${data.selected}"></option></datalist>
</div>
<div class="row">
<span id="tools" class="joined" role="group" aria-label="What dragging does">${button('pan', 'Pan')}${button('box', 'Box', 'Select a box')}${button('lasso', 'Lasso', 'Select with a lasso')}</span>
<span class="joined">${button('zoom-out', '−', 'Zoom out')}${button('zoom-in', '+', 'Zoom in')}${button('zoom-reset', 'Fit', 'Fit all points into the view')}</span>
<span class="row end"><label for="x">x</label><select id="x" autocomplete="off"></select><label for="y">y</label><select id="y" autocomplete="off"></select></span>
</div>
<div id="stage">
<canvas id="canvas" tabindex="0" role="application" aria-label="Scores. The arrow keys step through the samples, and Enter selects one. Plus and minus zoom."></canvas>
<svg id="region" aria-hidden="true"><polygon/></svg>
<div id="highlight" hidden></div>
<div id="tooltip" role="status" hidden></div>
</div>
<div class="row">
<span id="status" role="status"></span>
<span class="row end">${button('select-view', 'Select in view')}${button('clear', 'Clear')}${button('save-csv', 'Save CSV')}${button('save-png', 'Save picture')}</span>
</div>
</div>
<div id="side">
<label for="colour">Colour by</label>
<select id="colour" autocomplete="off"></select>
<div id="legend-title" class="name"></div>
<div id="scale"></div>
<ul id="legend" aria-label="Groups to show"></ul>
${button('show-all', 'Show all groups')}
<label for="search">Find a sample</label>
<input id="search" type="search" placeholder="Name" autocomplete="off" autocapitalize="off" spellcheck="false">
<div id="found" class="muted" role="status"></div>
<details class="muted"><summary>Mouse and keys</summary><dl>${HELP.map(([what, does]) => `<dt>${what}</dt><dd>${does}</dd>`).join('')}</dl></details>
</div>
<aside id="features" aria-label="Top features"></aside>
<noscript>This page needs JavaScript to draw.</noscript>
</main>
<template id="icon"><svg width="14" height="14" viewBox="-7 -7 14 14" aria-hidden="true"><path/></svg></template>
<script id="data" type="application/json">${scriptJson(data)}</script>
<script>${EXPLORER_SOURCE}</script>
</body>
</html>
`;
}
