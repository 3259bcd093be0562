// The steps before the estimator. They run apart from it, so that all estimators and figures can share their result.
import { asFlows, commitChain, fitChain } from '../../estimators/workflow/chain.js';
import type { Plan } from '../backend/plan.js';
import { runAsync } from '../backend/run-async.js';
import { eachSet, mapSets } from '../data/sets.js';
import { ValidationError } from '../core/errors.js';
import { formatCount, plural } from '../core/format.js';
import {
  Log1p,
  type NamedStep,
  NormalizeTotal,
  Pipeline,
  type PipelineStep,
  SimpleImputer,
  TopVariance,
} from '../index.js';
import { listNames } from '../io/choose.js';
import { range, sum } from '../core/matrix.js';
import { labelled } from '../data/table.js';
import { chunkedTable } from '../stream/chunked.js';
import { areWorthLoading } from '../stream/moments.js';
import { load } from '../stream/pass.js';
import type { Sets } from './input/sets.js';
import { type Data, withColumns } from './input/source.js';
import { idColumns, type Survey, surveyAll, withFindings } from './input/survey.js';
import type { Request } from './request.js';
import { streamOf } from './score.js';
import type { Terminal } from './terminal.js';
import { inFlags } from './wording.js';

/** The sets before and after the fitted steps. */
export interface Prepared {
  raw: Sets;
  steps: readonly NamedStep[];
  sets: Sets;
  /** How long the steps took. */
  seconds: number;
}

/** The features that `--counts` keeps, as single-cell analyses usually do. */
const COUNT_FEATURES = 2000;
/** Whole numbers in fewer columns, or with a smaller maximum, are more likely ratings or genotypes than counts. */
const LIKE_COUNTS = { columns: 100, largest: 10 };

function warnOfContent({ target }: Sets, surveys: Survey[], { counts }: Request, terminal: Terminal): void {
  for (const name of idColumns(target, surveys[0])) {
    const advice = inFlags(`drop: [${JSON.stringify(name)}]`);
    terminal.warn(`The column "${name}" looks like ids, and is fitted as a feature. If so, pass ${advice}.`);
  }
  const areCounts = surveys.every((found) => found.areCounts);
  const areMany = target.shape[1] >= LIKE_COUNTS.columns && surveys[0].largest > LIKE_COUNTS.largest;
  if (areCounts && areMany && !counts) {
    terminal.warn('The values look like raw counts, and are fitted as they are. If they are, pass --counts.');
  }
  if (counts && !areCounts) {
    terminal.warn('--counts is for raw counts, and these are not all whole numbers. --key picks a layer.');
  }
  const empty = sum(surveys.map(({ emptyRows }) => emptyRows));
  if (empty > 0 && (counts || (areCounts && areMany))) {
    terminal.warn(`No counts in ${plural(empty, 'row')}. Of Cell Ranger's matrices, take the filtered one.`);
  }
}

/** A column that a whole set lacks has no median to be filled with. */
function filledColumns(tables: Data[], surveys: Survey[], terminal: Terminal): number[] {
  const [target] = tables;
  const isEmpty = (j: number): boolean => surveys.some(({ missing }, side) => missing[j] === tables[side].shape[0]);
  const all = range(target.shape[1]);
  const names = all.filter(isEmpty).map((j) => target.columns?.[j] ?? `x${j}`);
  if (names.length === all.length) throw new ValidationError('No column has a value in every set.');
  if (names.length > 0) {
    terminal.warn(`Left out ${plural(names.length, 'column')} with no value in one of the sets: ${listNames(names)}.`);
  }
  return all.filter((j) => !isEmpty(j));
}

function stepsFor(request: Request, features: number, missing: number, terminal: Terminal): NamedStep[] {
  const { impute = 'median', counts, topVariance = counts ? COUNT_FEATURES : 'all' } = request;
  const steps: NamedStep[] = [];
  if (missing > 0) {
    const isConstant = typeof impute === 'number';
    steps.push(['impute', new SimpleImputer(isConstant ? { fillValue: impute } : { strategy: impute })]);
    terminal.say(`Filling ${plural(missing, 'missing cell')} with ${isConstant ? impute : `the column's ${impute}`}.`);
  }
  if (counts) {
    steps.push(['depth', new NormalizeTotal()], ['log', new Log1p()]);
    terminal.say('Scaling each row of counts to the median depth, and taking log(1 + x).');
  }
  if (topVariance !== 'all' && topVariance < features) {
    steps.push(['top', new TopVariance({ nFeatures: topVariance })]);
    terminal.say(`Keeping the ${formatCount(topVariance)} features that vary most; --top-variance sets their number.`);
  }
  return steps;
}

/** The sets without their empty columns, and the steps that the data and the flags call for. */
export async function chooseSteps(
  sets: Sets,
  request: Request,
  terminal: Terminal,
): Promise<Pick<Prepared, 'raw' | 'steps'>> {
  const surveys = await terminal.showing('Surveying', (onProgress) =>
    runAsync(surveyAll(tablesOf(sets)), { onProgress, workers: request.workers }),
  );
  const tables = tablesOf(sets).map((table, side) => withFindings(table, surveys[side]));
  warnOfContent(sets, surveys, request, terminal);
  const features = sets.target.shape[1];
  const kept = typeof request.impute === 'number' ? range(features) : filledColumns(tables, surveys, terminal);
  const [target, ...backgrounds] = tables.map((table) => (kept.length < features ? withColumns(table, kept) : table));
  const missing = sum(surveys.map((found) => sum(kept.map((j) => found.missing[j]))));
  return { raw: { ...sets, target, backgrounds }, steps: stepsFor(request, kept.length, missing, terminal) };
}

const tablesOf = ({ target, backgrounds: [first, ...others] }: Sets): [Data, Data, ...Data[]] => [
  target,
  first,
  ...others,
];

/** The sets after the fitted steps. Sparse data stays sparse, and large data stays on disk. */
export function* applySteps(steps: readonly PipelineStep[], sets: Sets): Plan<Sets> {
  const tables = tablesOf(sets);
  const streams = yield* eachSet(tables, (table, side) => streamOf({ table, side, steps }, true));
  const loaded = areWorthLoading(streams) ? yield* load(streams, 'rows') : null;
  // Rows that stay on disk keep their moments, so that one pass serves every estimator and α.
  const [target, ...backgrounds] = mapSets(streams, (stream, side): Data => {
    if (!loaded) return chunkedTable(stream.with({ memo: {} }), tables[side]);
    return labelled(loaded[side], { ...tables[side], columns: stream.names && [...stream.names] });
  });
  return { ...sets, target, backgrounds };
}

/** A pipeline's own verbs would give dense rows, and take a list of backgrounds only if UCA came last. */
function* fitAndApply(steps: readonly PipelineStep[], sets: Sets): Plan<Sets> {
  commitChain(yield* fitChain(steps, asFlows(tablesOf(sets))), false);
  return yield* applySteps(steps, sets);
}

/** Fits copies of the steps, and passes the sets through them. Sparse data stays sparse. */
export async function prepare(
  raw: Sets,
  steps: readonly NamedStep[],
  { workers }: Request,
  terminal: Terminal,
): Promise<Prepared> {
  const [copies, start] = [steps.length > 0 ? new Pipeline(steps).clone().steps : [], Date.now()];
  const plan = fitAndApply(
    copies.map(([, step]) => step),
    raw,
  );
  const sets = await terminal.showing('Preparing', (onProgress) => runAsync(plan, { onProgress, workers }));
  return { raw, steps: copies, sets, seconds: (Date.now() - start) / 1000 };
}
