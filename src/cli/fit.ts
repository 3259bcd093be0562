// Fits the estimators, and plain PCA to compare them with.
import { ValidationError } from '../core/errors.js';
import { type Matrix, matrix, rowOf } from '../core/matrix.js';
import { CPCA, type CrossValidation, type Stability } from '../index.js';
import { filterRows } from '../io/index.js';
import { withAlphaPath } from './alpha-view.js';
import { type Context, running } from './context.js';
import { type Kind, makeModel, type Model, scalingOf } from './estimators.js';
import { type Checked, checkStability, validate } from './evidence.js';
import { columnOf, countGroups } from './input/groups.js';
import { backgroundOf, namesOfColumns, pooled, type Sets, withNamedColumns } from './input/sets.js';
import { chooseSteps, prepare, type Prepared } from './prepare.js';
import { optionsFor, type Request } from './request.js';
import { scoreRows } from './score.js';
import { subjectsOption } from './subjects.js';
import type { Terminal } from './terminal.js';
import type { Warnings } from './warnings.js';
import { inFlags } from './wording.js';

/** A fitted estimator, which takes the prepared sets. */
export interface Fitted {
  model: Model;
  prepared: Prepared;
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

function scoreSets(context: Context, model: Model): Promise<Matrix[]> {
  const { target, backgrounds } = context.prepared.sets;
  return running(context, 'Projecting', async (how) => {
    const scores: Matrix[] = [];
    for (const [side, table] of [target, ...backgrounds].entries()) {
      scores.push(...(await scoreRows([], [model], { table, side }, how)));
    }
    return scores;
  });
}

async function fitKind(kind: Kind, context: Context): Promise<Result> {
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
  return { kind, prepared, model, view, validation, stability, scores: await scoreSets(context, model) };
}

/** PCA is where the path of a CPCA starts. Beside another estimator it is fitted, with that one's scaling. */
async function fitPca(context: Context, { model, view }: Result): Promise<CPCA> {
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

async function fitBaseline(context: Context, beside: Result): Promise<Fitted | undefined> {
  if (beside.model instanceof CPCA && beside.model.alpha_ === 0) return undefined;
  try {
    const model = await fitPca(context, beside);
    const validation =
      typeof beside.validation === 'string' ? beside.validation : await validate(context, 'PCA', model, 0);
    return { model, prepared: context.prepared, validation, scores: await scoreSets(context, model) };
  } catch (error) {
    // A cluster of one row has no PCA, and its result stands without one.
    if (error instanceof ValidationError) return undefined;
    throw error;
  }
}

/** Adds `fileScores` to results that share their steps. The target's scores are known, so only the other rows pass. */
async function scoreFile(context: Context, results: Result[]): Promise<void> {
  const { raw, steps } = context.prepared;
  if (!raw.annData?.sets) return;
  const { table: all, sets } = raw.annData;
  const table = withNamedColumns(
    filterRows(all, (_, i) => sets[i] > 0),
    new Set(namesOfColumns(raw.target)),
  );
  const [chain, models] = [steps.map(([, step]) => step), results.map(({ model }) => model)];
  try {
    const others = await running(context, 'Projecting', (how) => scoreRows(chain, models, { table, side: 0 }, how));
    results.forEach((result, r) => {
      const [parts, taken] = [
        [result.scores[0], others[r]],
        [0, 0],
      ];
      const scores = (result.fileScores = matrix(sets.length, others[r].cols));
      sets.forEach((set, i) => {
        const part = Math.min(set, 1);
        scores.data.set(rowOf(parts[part], taken[part]++), i * scores.cols);
      });
    });
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error;
    context.terminal.warn(
      `results.h5ad is not written, since the model can't take the rows that are in neither set: ${inFlags(error.message)}`,
    );
  }
}

/**
 * Fits each estimator, and goes on if one fails. The sets are prepared once for all that take the backgrounds in the
 * same way.
 */
export async function fitAll(sets: Sets, request: Request, terminal: Terminal, warnings: Warnings): Promise<Fits> {
  const { raw, steps } = chooseSteps(sets, request, terminal);
  const byCount = new Map<number, Prepared>();
  const contextFor = async (count: number): Promise<Context> => {
    const prepared = byCount.get(count) ?? (await prepare(count > 1 ? raw : pooled(raw), steps, request, terminal));
    byCount.set(count, prepared);
    return { request, prepared, terminal, warnings };
  };
  const { results, failures }: Fits = { results: [], failures: [] };
  for (const kind of request.kinds) {
    const context = await contextFor(kind.takesList ? raw.backgrounds.length : 1);
    try {
      results.push(await fitKind(kind, context));
    } catch (error) {
      failures.push({ kind, error });
    }
  }
  for (const [count, prepared] of byCount) {
    const own = results.filter((result) => result.prepared === prepared);
    if (own.length > 0) await scoreFile(await contextFor(count), own);
  }
  const beside = results.find(({ model }) => model instanceof CPCA) ?? results.at(0);
  return { results, failures, baseline: beside && (await fitBaseline(await contextFor(1), beside)) };
}
