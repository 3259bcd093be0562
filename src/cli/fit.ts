// Fits one estimator, and finds out whether it holds on rows that it has not seen.
import { ValidationError } from '../core/errors.js';
import { type AsyncOptions, CPCA, crossValidate, type CrossValidation, Pipeline } from '../index.js';
import { sum } from '../core/matrix.js';
import { withAlphaPath } from './alpha-view.js';
import { type Kind, makeModel, type Model } from './estimators.js';
import { columnOf, countGroups } from './input/groups.js';
import { backgroundOf, pooled, type Sets } from './input/sets.js';
import { chooseSteps, prepare, type Prepared } from './prepare.js';
import type { Request } from './request.js';
import type { Terminal } from './terminal.js';
import type { Warnings } from './warnings.js';
import { inFlags } from './wording.js';

/** A fitted estimator, which takes the prepared sets. */
export interface Fitted {
  model: Model;
  /** The mean specificities over the folds, or why there are none. */
  validation: CrossValidation | string;
}

/** All that one value of `--estimator` gave. */
export interface Result extends Fitted {
  kind: Kind;
  prepared: Prepared;
  /** The model as it is drawn. */
  view: Model;
  /** For a CPCA, plain PCA of the target. */
  baseline?: Fitted;
}

/** What a fit works with. */
interface Context {
  request: Request;
  prepared: Prepared;
  terminal: Terminal;
  warnings: Warnings;
}

const FOLDS = 5;
/** Folds that would take longer than this must be asked for. */
const QUICK_SECONDS = 30;
/** A null would be drawn anew in each fold, and never read. */
const NULLS = ['nPermutations', 'nShuffle'];

function running<T>(
  { terminal, request }: Context,
  title: string,
  work: (how: AsyncOptions) => Promise<T>,
): Promise<T> {
  return terminal.showing(title, (onProgress) => work({ onProgress, workers: request.workers }));
}

/** The steps are refitted in each fold, so they start from the raw rows. */
async function validate(context: Context, title: string, model: Model, seconds: number): Promise<Fitted['validation']> {
  const { request, prepared, terminal, warnings } = context;
  const { target, backgrounds } = prepared.raw;
  const folds = request.folds ?? Math.min(FOLDS, ...[target, ...backgrounds].map(({ shape }) => shape[0] >> 1));
  if (folds < 2) return request.folds === 0 ? '--folds is 0' : 'a set has too few rows';
  const params: Record<string, unknown> = model.getParams();
  const fits = 1 + sum(NULLS.map((name) => Number(params[name] ?? 0)));
  if (request.folds === undefined && folds * (prepared.seconds + seconds / fits) > QUICK_SECONDS) {
    return `it would not be quick; --folds ${folds} asks for it`;
  }
  const plain = model
    .clone()
    .setParams(Object.fromEntries(NULLS.filter((name) => name in params).map((name) => [name, 0])));
  const pipeline = new Pipeline([...prepared.steps, ['model', plain]]);
  const randomState = params.randomState as number | undefined;
  try {
    return await warnings.aside(title, () =>
      running(context, `Cross-validating ${title}`, (how) =>
        crossValidate(pipeline, target, backgroundOf(prepared.raw), { ...how, folds, randomState }),
      ),
    );
  } catch (error) {
    // The fit on all rows stands, whatever a part of them lacks.
    if (!(error instanceof ValidationError)) throw error;
    terminal.warn(`${title}: ${inFlags(error.message)}`);
    return 'a fold failed';
  }
}

async function fitKind(kind: Kind, context: Context): Promise<Result> {
  const { request, prepared, warnings } = context;
  const { target, labels } = prepared.sets;
  const known = request.clusters === undefined ? {} : { clusters: columnOf(target, request.clusters, '--clusters') };
  const model = makeModel(kind, { ...request.options, ...known }, countGroups(labels));
  const title = kind.Class.name;

  const start = Date.now();
  await warnings.of(title, () =>
    running<Model>(context, `Fitting ${title}`, (how) => model.fitAsync(target, backgroundOf(prepared.sets), how)),
  );
  const seconds = (Date.now() - start) / 1000;
  const validation = await validate(context, title, model, seconds);
  if (!(model instanceof CPCA)) return { kind, prepared, model, view: model, validation };

  const view = await warnings.aside(title, () =>
    running(context, 'Fitting other α', (how) => withAlphaPath(model, prepared.sets, how)),
  );
  if (model.alpha_ === 0) return { kind, prepared, model, view, validation };
  const pca = view.select(0).setParams({ alphaSelection: 'manual', alphaValue: 0, eta: null });
  const baseline = {
    model: pca,
    validation: typeof validation === 'string' ? validation : await validate(context, 'PCA', pca, 0),
  };
  return { kind, prepared, model, view, validation, baseline };
}

/** Fits each estimator. The sets are prepared once for all that take the backgrounds in the same way. */
export async function fitAll(sets: Sets, request: Request, terminal: Terminal, warnings: Warnings): Promise<Result[]> {
  const { raw, steps } = chooseSteps(sets, request, terminal);
  const byCount = new Map<number, Prepared>();
  const results: Result[] = [];
  for (const kind of request.kinds) {
    const count = kind.takesList ? raw.backgrounds.length : 1;
    const prepared = byCount.get(count) ?? (await prepare(count > 1 ? raw : pooled(raw), steps, request, terminal));
    byCount.set(count, prepared);
    results.push(await fitKind(kind, { request, prepared, terminal, warnings }));
  }
  return results;
}
