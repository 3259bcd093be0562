// Every loading in the columns' order: as a line for spectra and time courses, and as an image for pixels.
import { ValidationError } from '../../core/errors.js';
import { formatCount, plural } from '../../core/format.js';
import { range } from '../../core/matrix.js';
import { type Axis, bareAxis, linearAxis, paddedRange } from '../axis.js';
import { SIGN_COLORS } from '../colors.js';
import { interpolateLab, line, rect, ruleY } from '../observable.js';
import { drawColorBar } from '../svg/color-bar.js';
import { inRows } from '../svg/figure.js';
import { type Block, drawPanel } from '../svg/panel.js';
import { shorten, widest } from '../svg/text.js';
import type { Drawing } from './bars.js';

const [LINE_WIDTH, LINE_HEIGHT] = [600, 150];
const MOST_NAME_WIDTH = 90;
/** The longer side of an image. */
const IMAGE_SIZE = 240;
/** The shorter side has at least this, to leave room for its heading and the colour bar. */
const LEAST_IMAGE_SIZE = 80;

/** Each component's loadings on the columns that the user gave, with 0 for those that a pipeline dropped. */
function inputLoadings({ model, estimator, components }: Drawing): { names: string[] | null; loadings: number[][] } {
  const loadings = components.map(({ index }) => estimator.components_[index]);
  const [kept, names] = [estimator.featureNamesIn_, model.featureNamesIn_];
  if (!kept) return { names: null, loadings };
  // Steps keep the columns' order, and call unnamed columns x0, x1 and so on.
  let found = 0;
  const places = range(model.nFeaturesIn_ ?? 0).map((j) => ((names?.[j] ?? `x${j}`) === kept[found] ? found++ : -1));
  if (found < kept.length) return { names: kept, loadings };
  return { names, loadings: loadings.map((row) => places.map((place) => row[place] ?? 0)) };
}

/** Names that are numbers in order, such as wavelengths or times, are places on the axis. Other columns are evenly spaced. */
function featureAxis(names: string[] | null, count: number): { axis: Axis; places: number[] } {
  const numbers = (names ?? []).map((name) => (name.trim() ? Number(name) : NaN));
  const direction = Math.sign(numbers[1] - numbers[0]);
  const isInOrder = numbers.every((value, j) => j === 0 || direction * (value - numbers[j - 1]) > 0);
  if (numbers.length > 1 && numbers.every(Number.isFinite) && isInOrder) {
    const [first, last] = [numbers[0], numbers[count - 1]];
    const axis = linearAxis([Math.min(first, last), Math.max(first, last)], 'Feature', LINE_WIDTH);
    return { axis: { ...axis, domain: [first, last] }, places: numbers };
  }
  const places = range(count);
  const domain: [number, number] = [-0.5, count - 0.5];
  const shown = (j: number): string => (names ? shorten(names[j], MOST_NAME_WIDTH) : String(j));
  const round = linearAxis(domain, '', LINE_WIDTH).ticks.filter((tick) => Number.isInteger(tick));
  const stride = Math.ceil((count * (widest(places.slice(0, 1000).map(shown)) + 12)) / LINE_WIDTH);
  const ticks = names ? places.filter((j) => j % stride === 0) : round;
  return { axis: { title: names ? 'Feature' : 'Column', domain, ticks, labels: ticks.map(shown) }, places };
}

/** A wide panel for each component, one below another and on one scale. */
export function drawLines(drawing: Drawing): Block[][] {
  const { names, loadings } = inputLoadings(drawing);
  const { axis, places } = featureAxis(names, loadings[0].length);
  const domain = paddedRange([0, ...loadings.flat()]);
  return loadings.map((values, j) => [
    drawPanel({
      x: axis,
      y: linearAxis(domain, `Loading on ${drawing.components[j].name}`, LINE_HEIGHT),
      width: LINE_WIDTH,
      height: LINE_HEIGHT,
      marks: [
        ruleY([0], { strokeWidth: 0.5 }),
        line(values, { x: places, y: values, stroke: SIGN_COLORS.positive, strokeWidth: 1.25 }),
      ],
      heading: j === 0 ? drawing.heading : '',
    }),
  ]);
}

/** A block of an image's pixels, and the loading of largest magnitude in it. */
type Cell = { x1: number; x2: number; y1: number; y2: number; loading: number };

/** The image in no more cells than the panel has pixels. */
function cellsOf(loadings: number[], [rows, columns]: readonly number[]): Cell[] {
  const [tall, wide] = [rows, columns].map((size) => Math.ceil(size / IMAGE_SIZE));
  const across = Math.ceil(columns / wide);
  const cells: Cell[] = [];
  loadings.forEach((loading, at) => {
    const [y1, x1] = [Math.floor(at / columns), at % columns];
    const place = Math.floor(y1 / tall) * across + Math.floor(x1 / wide);
    const cell = (cells[place] ??= {
      x1,
      x2: Math.min(columns, x1 + wide),
      y1,
      y2: Math.min(rows, y1 + tall),
      loading,
    });
    if (Math.abs(loading) > Math.abs(cell.loading)) cell.loading = loading;
  });
  return cells;
}

/** An image for each component, with its first row at the top, and one colour bar. White is 0. */
export function drawImages(drawing: Drawing, shape: readonly number[]): Block[][] {
  const { loadings } = inputLoadings(drawing);
  const [rows, columns] = shape;
  if (rows * columns !== loadings[0].length) {
    throw new ValidationError(
      `plotLoadings: shape [${rows}, ${columns}] has ${formatCount(rows * columns)} pixels, but the model has ${plural(loadings[0].length, 'feature')}.`,
    );
  }
  const largest = loadings.flat().reduce((most, loading) => Math.max(most, Math.abs(loading)), 0) || 1;
  const [positive, negative] = [SIGN_COLORS.positive, SIGN_COLORS.negative].map((end) => interpolateLab('white', end));
  const colorOf = (loading: number): string => (loading > 0 ? positive : negative)(Math.abs(loading) / largest);
  const [height, width] = shape.map((size) =>
    Math.max(LEAST_IMAGE_SIZE, Math.round((IMAGE_SIZE * size) / Math.max(rows, columns))),
  );
  const panels = loadings.map((values, j) => {
    const fill = ({ loading }: Cell): string => colorOf(loading);
    const pixels = rect(cellsOf(values, shape), {
      x1: 'x1',
      x2: 'x2',
      y1: 'y1',
      y2: 'y2',
      fill,
      shapeRendering: 'crispEdges',
    });
    const heading = `${drawing.components[j].name}, ${drawing.heading}`;
    return drawPanel({ x: bareAxis([0, columns]), y: bareAxis([rows, 0]), width, height, marks: [pixels], heading });
  });
  const [first, ...others] = inRows(panels, panels.length === 4 ? 2 : 3);
  return [[...first, drawColorBar([-largest, largest], colorOf, 'Loading', height)], ...others];
}
