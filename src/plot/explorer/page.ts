import { EXPLORER_SOURCE } from '../../generated/explorer.js';
import { markerPath } from '../markers.js';
import { escapeMarkup, scriptJson } from '../markup.js';
import type { LegendEntry } from '../svg/legend.js';
import type { ExplorerData } from './data.js';
import { STYLE } from './style.js';

/** What goes on the page. */
export interface Page {
  title: string;
  /** What the slider sets. */
  parameter: string;
  legend: readonly LegendEntry[];
  data: ExplorerData;
}

function legendItem({ name, marker }: LegendEntry): string {
  const path = marker ? `<path d="${markerPath(marker.shape, 4.5)}" fill="${escapeMarkup(marker.color)}"/>` : '';
  const icon = `<svg width="14" height="14" viewBox="-7 -7 14 14" aria-hidden="true">${path}</svg>`;
  return `<li>${icon}<span class="name" title="${escapeMarkup(name)}">${escapeMarkup(name)}</span></li>`;
}

/** The HTML of the explorer. Its element ids are documented, so they stay. */
export function writePage({ title, parameter, legend, data }: Page): string {
  const last = data.stops.length - 1;
  const hidden = last === 0 ? ' hidden' : '';
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeMarkup(title)}</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
</head>
<body>
<main>
<h1>${escapeMarkup(title)}</h1>
<div id="controls">
<label for="slider"${hidden}>${escapeMarkup(parameter)}:</label>
<span id="entry"></span>
<button id="reset" type="button"${hidden}>Back to selected</button>
<input id="slider" type="range" min="0" max="${last}" value="${data.selected}" list="selected" autocomplete="off"${hidden}>
<datalist id="selected"><option value="${data.selected}"></option></datalist>
</div>
<div id="stage">
<canvas id="canvas" tabindex="0" role="application" aria-label="Scores. The arrow keys step through the samples."></canvas>
<div id="highlight" hidden></div>
<div id="tooltip" role="status" hidden></div>
</div>
<ul id="legend" aria-label="Groups">${legend.map(legendItem).join('')}</ul>
<aside id="features" aria-label="Top features"></aside>
<noscript>This page needs JavaScript to draw.</noscript>
</main>
<script id="data" type="application/json">${scriptJson(data)}</script>
<script>${EXPLORER_SOURCE}</script>
</body>
</html>
`;
}
