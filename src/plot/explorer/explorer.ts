import type { KernelCPCA } from '../../../estimators/kernel-cpca.js';
import type { CPCA } from '../../../estimators/cpca.js';
import type { MatrixInput } from '../../data/input.js';
import type { Table } from '../../data/table.js';
import { range } from '../../core/matrix.js';
import { checkOptions, integer, nullable, type Rules } from '../../core/options.js';
import { toBase64 } from '../../persist/base64.js';
import { legendOf } from '../groups.js';
import { requireOneEach } from '../labels.js';
import { printable } from '../markup.js';
import { atEntry, type PlotModel, readFit, readPath, withWholePath } from '../model.js';
import { type Label, perRow, SCATTER_ADVICE, SCATTER_RULES, type ScatterOptions } from '../options.js';
import { place, type Placement, readScatter, type Scatter, shareOf } from '../scatter.js';
import { type ExplorerData, packedLength, RESOLUTION, type Stop } from './data.js';
import { writePage } from './page.js';
import { alignSigns } from './signs.js';

/** Options of {@link explorer}. */
export interface ExplorerOptions extends ScatterOptions {
  /** What the tooltip calls each target row. Default a `Table`'s `rowNames`, or else the row's number from 0. */
  names?: ArrayLike<Label> | null;
  /** The most features listed for each component, up to 100. Default 10. */
  nFeatures?: number;
}

const RULES: Rules<ExplorerOptions> = { ...SCATTER_RULES, names: nullable(perRow), nFeatures: integer(1, 100) };
const ADVICE = { ...SCATTER_ADVICE, rowNames: 'names', n: 'nFeatures', top: 'nFeatures' };

/** The length of an axis that ticks are chosen for. The canvas itself follows the window. */
const NOMINAL_PIXELS = 400;

function pack({ x, y, axes }: Placement): string {
  const packed = new Float64Array(packedLength(x.length));
  const positions = new Uint16Array(packed.buffer);
  for (let i = 0; i < x.length; i++) {
    positions[i] = Math.round(RESOLUTION * shareOf(x[i], axes[0]));
    positions[x.length + i] = Math.round(RESOLUTION * shareOf(y[i], axes[1]));
  }
  return toBase64(packed);
}

function namesOf(rows: MatrixInput | null | undefined, given?: ArrayLike<Label> | null): string[] | null {
  const names = given ?? (rows as Partial<Table> | null | undefined)?.rowNames;
  return names ? Array.from(names, (name) => printable(String(name ?? ''))) : null;
}

/** Where there are several backgrounds, a row without a name has its number in its own. */
function backgroundNames({ sets: [, ...backgrounds] }: Scatter): string[] | null {
  if (backgrounds.length === 1) return namesOf(backgrounds[0].input);
  const names = backgrounds.flatMap(({ input, count }) => namesOf(input) ?? range(count).map((i) => `row ${i}`));
  return names.length > 0 ? names : null;
}

/**
 * One self-contained HTML page that works offline. Its slider moves the points along CPCA's whole grid of α, the lasso
 * path or the medoid contrasts, with the top features beside them. Hovering names a sample.
 *
 * @example
 * ```ts
 * const html = explorer(new CPCA().fit(target, background), target, { labels });
 * ```
 */
export function explorer(model: PlotModel | KernelCPCA, target: MatrixInput, options?: ExplorerOptions): string {
  const settings = checkOptions('explorer', options, RULES, ADVICE);
  const { kind } = readFit('explorer', model);
  const whole = withWholePath(model);
  const fit = readFit('explorer', whole);
  const { parameter, headings, selected } = readPath(fit);
  const scatter = readScatter('explorer', { model: whole, fit, entries: [...headings.keys()] }, target, settings);
  const { components, groups, order } = scatter;
  const nTarget = scatter.sets[0].count;
  if (settings.names) requireOneEach('explorer: names', settings.names, nTarget);

  const alongPath = (j: number): Float64Array[] => scatter.scores.map((scores) => scores[j]);
  const signs = components.map((_, j) => alignSigns(alongPath(j), selected));
  const stops = headings.map((heading, i): Stop => {
    const aligned = scatter.scores[i].map((scores, j) => (signs[j][i] > 0 ? scores : scores.map((score) => -score)));
    const placement = place(scatter, aligned, NOMINAL_PIXELS);
    const listOf = (estimator: Pick<CPCA, 'topFeatures'>, index: number, sign: number): [string, number][] =>
      estimator
        .topFeatures(index, settings.nFeatures ?? 10)
        .filter(({ loading }) => loading !== 0)
        .map(({ name, loading }) => [printable(name), sign * Number(loading.toPrecision(4))]);
    const features =
      fit.kind === 'KernelCPCA'
        ? []
        : components.map(({ index }, j) => listOf(atEntry(fit.estimator, i), index, signs[j][i]));
    return { heading, axes: placement.axes, positions: pack(placement), features };
  });

  const isLabelled = Boolean(settings.labels);
  const data: ExplorerData = {
    stops,
    selected,
    components: components.map(({ name }) => name),
    groups: groups.map(({ name, marker }) => ({ name: printable(name), marker })),
    isLabelled,
    ofPoint: Array.from(scatter.ofPoint),
    order,
    nTarget,
    names: [namesOf(target, settings.names), backgroundNames(scatter)],
  };
  return writePage({
    title: settings.title || `${kind} explorer`,
    parameter,
    legend: groups.length > 1 || isLabelled ? legendOf(groups) : [],
    data,
  });
}
