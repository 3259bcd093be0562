// The two downloads: rows as CSV, and the view as a picture.
import { formatLabel } from '../../../core/csv.js';
import { legendOf } from '../../groups.js';
import { shorten, widest, wrap } from '../../svg/text.js';
import { RESOLUTION } from '../data.js';
import { TOP_LEVEL } from '../levels.js';
import { FONT } from './axes.js';
import { endLabels, roundTo } from './colourings.js';
import { onClick } from './elements.js';
import { listedGroups } from './legend.js';
import { blankCanvas, drawMarker } from './raster.js';
import type { View } from './view.js';

/** The picture's pixels for each CSS pixel. */
const RATIO = 3;
const [MARGIN, ROW, MOST_NAME_WIDTH, BAR_WIDTH] = [14, 20, 260, 150];

function download(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The selected rows, or else all that are shown, with their annotations and their scores at this stop. */
function csvOf(view: View): string {
  const { points, data, stop } = view;
  const { selected } = points;
  const scores = stop.scores.map(({ domain: [low, high] }, j) => {
    const [positions, step] = [view.positionsOf(j), (high - low) / RESOLUTION];
    return (point: number): number => roundTo(low + step * positions[point], step / 10) || 0;
  });
  const header = ['name', 'set', 'row', ...[...data.annotations, ...data.components].map(({ name }) => name)];
  const rows = (selected.length > 0 ? selected : points.where((point) => points.shown[point])).map((point) => {
    const { name, set, row } = points.locate(point);
    const annotations = data.annotations.map(({ cells, ofPoint }) => cells[ofPoint[point]]);
    return [name, set, row, ...annotations, ...scores.map((score) => score(point))];
  });
  return [header, ...rows].map((cells) => `${cells.map(formatLabel).join(',')}\n`).join('');
}

/** The plot as it is shown, under its titles and beside its legend. */
function pictureOf(view: View): HTMLCanvasElement {
  const { scene, data, points } = view;
  const { title, grouping, measurement } = view.colouring;
  const [plotWidth, plotHeight] = scene.size;
  const hidden = points.hiddenIn(grouping);
  const lines = legendOf(listedGroups(view).filter((_, group) => !hidden.has(group)));
  const names = [title, ...lines.map(({ name }) => name)].map((name) => shorten(name, MOST_NAME_WIDTH));
  const legendWidth = Math.max(measurement ? BAR_WIDTH : 0, 1.15 * widest(names) + ROW);
  const width = plotWidth + legendWidth + 2 * MARGIN;
  const nHidden = points.where((point) => !points.shown[point]).length;
  const notes = [view.stop.heading, data.subtitle, nHidden > 0 && `${nHidden} of ${points.count} rows hidden`];
  const [titles, subtitles] = [
    wrap(data.title, width - 2 * MARGIN, 17),
    wrap(notes.filter(Boolean).join('; '), width - 2 * MARGIN, 13),
  ];
  const top = MARGIN + ROW * (titles.length + subtitles.length);
  const height = top + Math.max(plotHeight, ROW * (lines.length + 4)) + MARGIN;

  const context = blankCanvas(Math.round(RATIO * width), Math.round(RATIO * height));
  context.scale(RATIO, RATIO);
  Object.assign(context, { fillStyle: 'white', textBaseline: 'middle' }).fillRect(0, 0, width + 1, height + 1);
  const plot = blankCanvas(1, 1).canvas;
  scene.draw(plot, RATIO);
  context.drawImage(plot, MARGIN, top, plotWidth, plotHeight);

  let [x, y] = [MARGIN, MARGIN];
  const write = (text: string, font: string = FONT, indent: number = 0): void => {
    Object.assign(context, { font, fillStyle: '#222' }).fillText(text, x + indent, y + ROW / 2);
    y += ROW;
  };
  for (const line of titles) write(line, `bold ${FONT.replace('13px', '15px')}`);
  for (const line of subtitles) write(line);
  [x, y] = [MARGIN + plotWidth, top + 4];
  if (title) write(names[0], `bold ${FONT}`);
  if (measurement) {
    const step = BAR_WIDTH / (TOP_LEVEL + 1);
    // Each level runs to the end, under the later ones, so that no seams show.
    for (let level = 0; level <= TOP_LEVEL; level++) {
      Object.assign(context, { fillStyle: data.ramp[level] }).fillRect(
        x + level * step,
        y + 4,
        BAR_WIDTH - level * step,
        14,
      );
    }
    const [low, high] = endLabels(measurement.scale);
    y += ROW;
    write(low);
    y -= ROW;
    write(high, FONT, BAR_WIDTH - context.measureText(high).width);
  }
  lines.forEach((line, i) => {
    if ('marker' in line) drawMarker(context, line.marker, 4.5, x + 6, y + ROW / 2);
    write(names[i + 1], FONT, ROW - 2);
  });
  return context.canvas;
}

/** Connects the two buttons. */
export function connectSaving(view: View): void {
  onClick('save-csv', () => download('rows.csv', new Blob([csvOf(view)], { type: 'text/csv;charset=utf-8' })));
  onClick('save-png', () => pictureOf(view).toBlob((picture) => picture && download('view.png', picture)));
}
