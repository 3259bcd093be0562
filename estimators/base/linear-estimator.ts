import { runNow } from '../../src/backend/backend.js';
import { kernel, type Plan } from '../../src/backend/plan.js';
import type { Dataset } from '../../src/data/dataset.js';
import { type MatrixInput, readInput } from '../../src/data/input.js';
import type { MomentsData } from '../../src/data/moments-input.js';
import { toColumns, toRows } from '../../src/data/output.js';
import type { Sets } from '../../src/data/sets.js';
import { ValidationError } from '../../src/core/errors.js';
import { plural } from '../../src/core/format.js';
import { requireHeap } from '../../src/core/limits.js';
import { columnRange, download, type Matrix, rowOf, stack, view } from '../../src/core/matrix.js';
import { rankFeatures, type Solution } from '../../src/space/components.js';
import type { Outcome } from '../../src/methods/outcome.js';
import { scaledRowsOf } from '../../src/space/prepare.js';
import { scoresOf } from '../../src/space/row-blocks.js';
import { integer, oneOf, requireValue } from '../../src/core/options.js';
import { type Fields, indexInto, list, plain, record, since, table } from '../../src/persist/codec.js';
import { type Moments, readMomentsSets } from '../workflow/moments.js';
import { COMPONENT_FIELDS, Estimator, FINDING_FIELDS } from './estimator.js';
import { supersede } from './latest-fit.js';
import type { Fitted, Side } from './step.js';
import type { Solver } from '../../src/route/route.js';

/** A feature and its weight in a component. */
export interface TopFeature {
  /** Its column in the fitted data. */
  index: number;
  /** Its name, or `x0`, `x1` and so on for unnamed columns. */
  name: string;
  /** Its loading, with its sign. */
  loading: number;
}

/** How the fields that every solution has are saved. @internal */
export const SOLUTION_FIELDS: Fields<Solution> = {
  components: table('components', 'features'),
  ...COMPONENT_FIELDS,
};

/** How the fields that every fitted estimator with loadings has are saved. @internal */
export function outcomeFields<Entry extends Solution>(entry: Fields<Entry>): Fields<Outcome<Entry>> {
  return {
    sets: FINDING_FIELDS.sets,
    path: list(record(entry), 'path'),
    selected: indexInto('path'),
    solver: since(3, plain<Solver | null>(oneOf('dense', 'iterative', null)), null),
    warnings: FINDING_FIELDS.warnings,
  };
}

const pseudoInverses = new WeakMap<Matrix, Matrix>();

/** What the estimators with loadings have in common. */
export abstract class LinearEstimator<Options extends object, Learned extends Outcome> extends Estimator<
  Options,
  Learned
> {
  /** The entry of the path that is in use. @internal */
  protected get solution(): Learned['path'][number] {
    return this.fitted.path[this.fitted.selected];
  }

  /** @internal */
  protected componentsOf({ path, selected }: Learned): Solution {
    return path[selected];
  }

  /** How many of the last components are meant to be the background's, and not the target's. @internal */
  backgroundComponents?(fitted: Fitted<Options, Learned>): number;

  /** The rows whose products with a standardized row are its scores. @internal */
  projector(learned: Learned): Matrix {
    return this.componentsOf(learned).components;
  }

  /** @internal */
  protected apply(data: Dataset, side: Side, fitted: Fitted<Options, Learned>): Plan<Matrix> {
    const components = this.projector(fitted);
    requireHeap(data.rows, components.rows);
    return scoresOf(scaledRowsOf(data, fitted.sets[side]), components);
  }

  /** @internal */
  protected scoresAlongPath(X: MatrixInput): number[][][] {
    const { sets, path } = this.fitted;
    const data = runNow(this.read(X, 'X', this.fitted));
    const k = path[0].components.rows;
    requireHeap(data.rows * path.length, k);
    const scores = runNow(scoresOf(scaledRowsOf(data, sets[0]), stack(path.map(({ components }) => components))));
    return path.map((_, i) => toRows(columnRange(scores, i * k, (i + 1) * k)));
  }

  /** @internal */
  protected copySelecting(index: number): this {
    requireValue('select: the index', index, integer(0, this.fitted.path.length - 1));
    return this.copyWith({ selected: index } as Partial<Learned>);
  }

  /** Fits from each set's moments instead of its rows. Options that need the rows throw. */
  fitMoments(target: Moments | MomentsData, background: Moments | MomentsData): this {
    return this.fitEachMoments([target, background]);
  }

  /** @internal */
  protected fitEachMoments(inputs: Sets<unknown>): this {
    supersede([this]);
    const { sets, names, warnings } = runNow(readMomentsSets(inputs));
    const learned = runNow(this.learnFrom(sets, { ...this.getParams(), subjects: null }));
    learned.warnings.unshift(...warnings);
    return this.commit(this.describe(learned, sets[0].origin.length, names), false);
  }

  /**
   * The rows, in the target's units, that are nearest to having these scores: the least-squares inverse of `transform`,
   * also for loadings that are not orthogonal.
   */
  inverseTransform(scores: MatrixInput): number[][] {
    return this.rowsWithScores(scores, 0);
  }

  /** As `inverseTransform`, in the background's units: the inverse of `transformBackground`. `index` says which of UCA's. */
  inverseTransformBackground(scores: MatrixInput, index: number = 0): number[][] {
    requireValue('inverseTransformBackground: the index', index, integer(0, this.fitted.sets.length - 2));
    return this.rowsWithScores(scores, index + 1);
  }

  private rowsWithScores(scores: MatrixInput, side: Side): number[][] {
    const { components } = this.solution;
    const { shift, scale } = this.fitted.sets[side];
    const { dataset } = runNow(readInput(scores, 'scores'));
    if (dataset.rows === 0) return [];
    if (dataset.cols !== components.rows) {
      throw new ValidationError(
        `scores has ${plural(dataset.cols, 'column')}, but the model has ${plural(components.rows, 'component')}.`,
      );
    }
    requireHeap(dataset.rows, components.cols);
    const invert = (a: Matrix): Matrix => download(view(runNow(kernel('pseudoInverse', { a })).transposed).t);
    const inverse = pseudoInverses.get(components) ?? invert(this.projector(this.fitted));
    pseudoInverses.set(components, inverse);
    const rows = toRows(runNow(scoresOf(scaledRowsOf(dataset), inverse)), scale);
    for (const row of rows) for (let j = 0; j < row.length; j++) row[j] += shift[j];
    return rows;
  }

  /** The loadings, features × components. In each column the entry of largest magnitude is positive. */
  get loadings_(): number[][] {
    return this.attribute('loadings', () => toColumns(this.solution.components));
  }

  /** The solver that gave the result. Null for a model that was saved in format version 1 or 2. */
  get solver_(): Solver | null {
    return this.fitted.solver;
  }

  /** The transpose of `loadings_`, as scikit-learn has it. */
  get components_(): number[][] {
    return this.attribute('components', () => toRows(this.solution.components));
  }

  /** The `n` features with the largest loadings, by magnitude, in a component. Components count from 0. */
  topFeatures(component: number = 0, n: number = 10): TopFeature[] {
    const { components } = this.solution;
    requireValue('topFeatures: component', component, integer(0, components.rows - 1));
    requireValue('topFeatures: n', n, integer(0));
    const loadings = rowOf(components, component);
    return rankFeatures(loadings)
      .slice(0, n)
      .map((index) => ({ index, name: this.fitted.names?.[index] ?? `x${index}`, loading: loadings[index] }));
  }
}
