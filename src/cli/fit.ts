// Fits the estimators, and plain PCA to compare them with.
import { ValidationError } from '../core/errors.js';
import { type Matrix, matrix } from '../core/matrix.js';
import { CPCA, type CrossValidation, SimpleImputer, type Stability } from '../index.js';
import { filterRows } from '../io/index.js';
import { columnNames } from '../io/table-columns.js';
import { withAlphaPath } from './alpha-view.js';
import { type Context, running } from './context.js';
import { type Kind, makeModel, type Model, scalingOf } from './estimators.js';
import { type Checked, checkStability, validate } from './evidence.js';
import { columnOf, countGroups } from './input/groups.js';
import { backgroundOf, pooled, type Sets, withNamedColumns } from './input/sets.js';
import { chooseSteps, prepare, type Prepared } from './prepare.js';
import { optionsFor, type Request } from './request.js';
import { type DrawnSets, drawnSets } from './sample.js';
import { type Rows, type Scored, scoreRows } from './score.js';
import { subjectsOption } from './subjects.js';
import type { Terminal } from './terminal.js';
import type { Warnings } from './warnings.js';
import { inFlags } from './wording.js';

/** A fitted estimator, which takes the prepared sets. */
export interface Fitted {
  model: Model;
  /** `drawn` has those rows of `sets` that the figures show. */
  prepared: Prepared & { drawn: DrawnSets };
  /** The scores of every row: the target's, and then each background's. */
  scores: Matrix[];
  validation: Checked<CrossValidation>;
}

/** All that one value of `--estimator` gave. */
export interface Result extends Fitted {
  kind: Kind;
  /** The model as it is drawn. */
  view: Model;
  /** Only with `--stability`. */
  stability?: Checked<Stability>;
  /** For an .h5ad, the scores of every row of the file, as `transform` gives them. */
  fileScores?: Matrix;
}

/** What the estimators gave. */
export interface Fits {
  results: Result[];
  failures: { kind: Kind; error: unknown }[];
  /** Plain PCA of the target, unless a result is that already. */
  baseline?: Fitted;
}

/** What scoring adds to a fit. */
type Scores = Pick<Result, 'prepared' | 'scores' | 'fileScores'>;

/** A fit whose rows are not yet scored. */
type Unscored<Fit extends Fitted> = Omit<Fit, 'prepared' | 'scores'> & { prepared: Prepared };

async function fitKind(kind: Kind, context: Context): Promise<Unscored<Result>> {
  const { request, prepared, warnings } = context;
  const { target, labels } = prepared.sets;
  const known = request.clusters === undefined ? {} : { clusters: columnOf(target, request.clusters, '--clusters') };
  const model = makeModel(kind, { ...optionsFor(kind, request), ...known }, countGroups(labels));
  const title = kind.Class.name;

  const start = Date.now();
  await warnings.of(title, () =>
    running<Model>(context, `Fitting ${title}`, (how) =>
      model.fitAsync(target, backgroundOf(prepared.sets), { ...how, subjects: subjectsOption(prepared.sets) }),
    ),
  );
  const validation = await validate(context, title, model, (Date.now() - start) / 1000);
  const stability = await checkStability(context, title, model);
  const view =
    model instanceof CPCA
      ? await warnings.aside(title, () =>
          running(context, 'Fitting other α', (how) => withAlphaPath(model, prepared.sets, how)),
        )
      : model;
  return { kind, prepared, model, view, validation, stability };
}

/** PCA is where the path of a CPCA starts. Beside another estimator it is fitted, with that one's scaling. */
async function fitPca(context: Context, { model, view }: Unscored<Result>): Promise<CPCA> {
  if (view instanceof CPCA) return view.select(0).setParams({ alphaSelection: 'manual', alphaValue: 0, eta: null });
  const { sets } = context.prepared;
  const nComponents = Math.min(2, model.summary().values.length);
  const { isOn: standardize } = scalingOf(model);
  const pca = new CPCA({
    alphaValue: 0,
    nComponents,
    standardize,
    ...(standardize && { scaling: model.getParams().scaling }),
  });
  return context.warnings.aside('PCA', () =>
    running(context, 'Fitting PCA', (how) => pca.fitAsync(sets.target, backgroundOf(sets), how)),
  );
}

async function fitBaseline(context: Context, beside: Unscored<Result>): Promise<Unscored<Fitted> | undefined> {
  if (beside.model instanceof CPCA && beside.model.alpha_ === 0) return undefined;
  try {
    const model = await fitPca(context, beside);
    const validation =
      typeof beside.validation === 'string' ? beside.validation : await validate(context, 'PCA', model, 0);
    return { model, prepared: context.prepared, validation };
  } catch (error) {
    // A cluster of one row has no PCA, and its result stands without one.
    if (error instanceof ValidationError) return undefined;
    throw error;
  }
}

/** The rows of an .h5ad from the set `first` of `SET_NAMES` on, to be scored as if they were the target's. */
function otherRows({ raw, steps }: Prepared, first: number): Rows[] {
  const { table: all, sets } = raw.annData ?? {};
  if (!all || !sets?.some((set) => set >= first)) return [];
  const table = withNamedColumns(
    filterRows(all, (_, i) => sets[i] >= first),
    new Set(columnNames(raw.target)),
  );
  return [{ table, side: 0, steps: steps.map(([, step]) => step) }];
}

/** The scores of each set in the order of the file. The last part has those of all remaining sets. */
function inFileOrder(sets: Int8Array, parts: Matrix[]): Matrix {
  const [{ cols }, taken] = [parts[0], parts.map(() => 0)];
  const scores = matrix(sets.length, cols);
  sets.forEach((set, i) => {
    const part = Math.min(set, parts.length - 1);
    for (let j = 0; j < cols; j++) scores.data[i * cols + j] = parts[part].data[taken[part]++];
  });
  return scores;
}

/** Scores all rows for the fits that share the context's steps, in one pass. */
async function scoreAll(context: Context, fits: Unscored<Fitted>[]): Promise<Scores[]> {
  const { raw, sets, steps } = context.prepared;
  const [models, fileSets] = [fits.map(({ model }) => model), raw.annData?.sets];
  // The prepared background serves the file too, if it is in the file's order and the steps treat both sets alike.
  const isShared =
    Boolean(fileSets) &&
    !context.request.kinds.some(({ takesList }) => takesList) &&
    !steps.some(([, step]) => step instanceof SimpleImputer);
  const own = [sets.target, ...sets.backgrounds].map((table, side) => ({
    ...{ table, side, isDrawn: true },
    isAlsoTarget: isShared && side > 0,
  }));
  const others = otherRows(context.prepared, isShared ? 2 : 1);
  const score = (all: Rows[]): Promise<Scored[]> =>
    running(context, 'Projecting', (how) => scoreRows(models, all, how));
  const scored = await score([...own, ...others]).catch(async (error: unknown) => {
    if (!(error instanceof ValidationError) || others.length === 0) throw error;
    const withoutOthers = await score(own);
    context.terminal.warn(
      `results.h5ad is not written, since the model can't take the rows that are in neither set: ${inFlags(error.message)}`,
    );
    return withoutOthers;
  });
  const [bySet, rest] = [scored.slice(0, own.length), scored.slice(own.length)];
  const drawn = bySet.map((set) => set.drawn);
  const prepared = { ...context.prepared, drawn: drawnSets(sets, drawn) };
  const parts = [bySet[0].scores, bySet[1].asTarget, rest.at(0)?.scores].filter((part) => part !== undefined);
  const fileScoresOf = (m: number): Matrix | undefined =>
    fileSets && rest.length === others.length
      ? inFileOrder(
          fileSets,
          parts.map((part) => part[m]),
        )
      : undefined;
  return fits.map((_, m) => ({ prepared, scores: bySet.map(({ scores }) => scores[m]), fileScores: fileScoresOf(m) }));
}

/**
 * Fits each estimator, and goes on if one fails. The sets are prepared once for all that take the backgrounds in the
 * same way.
 */
export async function fitAll(sets: Sets, request: Request, terminal: Terminal, warnings: Warnings): Promise<Fits> {
  const { raw, steps } = await chooseSteps(sets, request, terminal);
  const byCount = new Map<number, Prepared>();
  const contextFor = async (count: number): Promise<Context> => {
    const prepared = byCount.get(count) ?? (await prepare(count > 1 ? raw : pooled(raw), steps, request, terminal));
    byCount.set(count, prepared);
    return { request, prepared, terminal, warnings };
  };
  const [results, failures]: [Unscored<Result>[], Fits['failures']] = [[], []];
  for (const kind of request.kinds) {
    const context = await contextFor(kind.takesList ? raw.backgrounds.length : 1);
    try {
      results.push(await fitKind(kind, context));
    } catch (error) {
      failures.push({ kind, error });
    }
  }
  const beside = results.find(({ model }) => model instanceof CPCA) ?? results.at(0);
  const baseline = beside && (await fitBaseline(await contextFor(1), beside));
  const scored = new Map<object, Scores>();
  for (const [count, prepared] of byCount) {
    const own = [...results, ...(baseline ? [baseline] : [])].filter((fit) => fit.prepared === prepared);
    if (own.length === 0) continue;
    (await scoreAll(await contextFor(count), own)).forEach((scores, m) => scored.set(own[m], scores));
  }
  const withScores = <Fit extends object>(fit: Fit): Fit & Scores => ({ ...fit, ...(scored.get(fit) as Scores) });
  return { results: results.map(withScores), failures, baseline: baseline && withScores(baseline) };
}
