import { runNow } from '../../src/backend/backend.js';
import type { MatrixInput } from '../../src/data/input.js';
import { labelOf, mapSets, type Sets } from '../../src/data/sets.js';
import { range, sum } from '../../src/core/matrix.js';
import { type ComponentValues, type Findings, ignoredIf } from '../../src/methods/outcome.js';
import { type Fields, list, perSet, record, sizeOf, string, vector } from '../../src/persist/codec.js';
import type { FitWarning } from '../../src/core/warnings.js';
import type { EstimatorDefinition } from './definition.js';
import { specificityOf } from './specificity.js';
import { type FitSettings, type Fitted, type Need, type Side, Step } from './step.js';
import { describeValues, formatSettings, formatSummary, type Summary } from './summary.js';
import { locally, type Plan } from '../../src/backend/plan.js';
import { formatCount } from '../../src/core/format.js';
import type { Dataset } from '../../src/data/dataset.js';
import { MAX_ORDER, requireOrder } from '../../src/route/size.js';
import { areBetterAsMoments, areWorthLoading, momentsOf } from '../../src/stream/moments.js';
import { load } from '../../src/stream/pass.js';
import { Stream } from '../../src/stream/stream.js';
import type { Source } from '../../src/space/prepare.js';
import { SCALING_SWITCHES } from './rules.js';

/** How the numbers that every component has are saved. @internal */
export const COMPONENT_FIELDS: Fields<ComponentValues> = {
  values: vector('components'),
  targetVariance: vector('components'),
  backgroundVariance: vector('components'),
};

/** How the fields that every fitted estimator has are saved. @internal */
export const FINDING_FIELDS: Fields<Findings> = {
  sets: perSet((set) => record({ count: sizeOf(`${set} rows`), shift: vector('features'), scale: vector('features') })),
  warnings: list(record({ code: string, message: string })),
};

/** What all estimators have in common: components, which are told apart by the variance of each set's scores. */
export abstract class Estimator<Options extends object, Learned extends Findings> extends Step<Options, Learned> {
  /** @internal */
  declare readonly definition: EstimatorDefinition<Options, Learned>;

  /** Transforms rows that are in memory. @internal */
  protected abstract override apply(data: Dataset, side: Side, fitted: Fitted<Options, Learned>): Plan<Dataset>;

  /** @internal */
  protected override needsAllRows(settings: Required<Options>, cols: number): Need | null {
    const own = this.definition.needsRows?.(settings);
    if (own) return own;
    if (cols > MAX_ORDER) return { what: `a fit of more than ${formatCount(MAX_ORDER)} columns` };
    const isIterative = 'solver' in settings && settings.solver === 'iterative';
    return isIterative ? { what: "solver 'iterative'", wayOut: "Set solver to 'auto'" } : null;
  }

  /** @internal */
  override mostColumnsOut(cols: number): number {
    const { nComponents } = this.getParams() as { nComponents?: number | number[] | null };
    return Math.min(cols, sum([nComponents ?? cols].flat()));
  }

  /** Rows from disk are loaded if the fit needs them, or if they are few. Otherwise it works from their moments. @internal */
  protected *learn(sets: Sets<Stream>, settings: FitSettings<Options>): Plan<Learned> {
    const [{ cols }] = sets;
    const prefersRows = areWorthLoading(sets) && (this.definition.keepsScores || !areBetterAsMoments(sets));
    if (this.needsAllRows(settings, cols) || prefersRows) {
      return yield* this.learnFrom(yield* load(sets, 'rows'), settings);
    }
    requireOrder(cols, `A fit of ${formatCount(cols)} columns in chunks`);
    const [target, background, ...others] = yield* momentsOf(sets);
    return yield* this.learnFrom([target, background, ...others], settings);
  }

  /** Rows that are in memory as they are take one kernel. Those of a chunk are not worth a worker. @internal */
  override *planStream(input: unknown, side: Side, fitted: Fitted<Options, Learned>, isSet?: boolean): Plan<Stream> {
    const [stream, names] = [yield* this.open(input, isSet ? labelOf(side) : 'X', fitted), this.namesOut(fitted)];
    if (stream.whole) return Stream.of(yield* this.apply(stream.whole, side, fitted), names);
    const changes = { names, cols: names.length, cells: 'unchecked' } as const;
    return stream.mapped((chunk) => locally(this.apply(chunk, side, fitted)), changes);
  }

  /** @internal */
  protected *learnFrom(sources: Sets<Source>, settings: FitSettings<Options>): Plan<Learned> {
    const learned = yield* this.definition.fit(sources, settings);
    const given: Record<string, unknown> = settings;
    const off = SCALING_SWITCHES.find((name) => given[name] === false);
    learned.warnings.push(...ignoredIf(Boolean(off) && given.scaling === 'pooled', 'scaling', `with ${off}: false`));
    return learned;
  }

  /** The components that `transform` uses. @internal */
  protected abstract componentsOf(learned: Learned): ComponentValues;

  /** @internal */
  protected override namesOut(fitted: Fitted<Options, Learned>): string[] {
    return range(this.componentsOf(fitted).values.length).map((j) => `${this.definition.kind.toLowerCase()}${j}`);
  }

  /** @internal */
  override keptColumns(): null {
    return null;
  }

  /**
   * For each component, (a − b)/(a + b), where a and b are the variances of these target and background rows along it:
   * 1 if only the target varies, 0 if both vary alike, −1 if only the background does. On rows that the fit has not
   * seen, it tells whether a component holds.
   */
  specificity(target: MatrixInput, background: MatrixInput): number[] {
    const { fitted } = this;
    const scores = mapSets(
      this.splitSets(target, background, fitted),
      (input, side) => runNow(this.planTransform(input, side, fitted, true)).dataset,
    );
    return runNow(specificityOf(scores, (side) => this.varianceWeight?.(fitted, side) ?? 1));
  }

  /** The variance of the target's scores on each component. */
  get targetVariance_(): number[] {
    return Array.from(this.componentsOf(this.fitted).targetVariance);
  }

  /** The variance of the background's scores on each component. */
  get backgroundVariance_(): number[] {
    return Array.from(this.componentsOf(this.fitted).backgroundVariance);
  }

  /** The warnings of the fit. Each also went to `console.warn`, or to the handler of `setWarningHandler`. */
  get warnings_(): FitWarning[] {
    return this.fitted.warnings.map((warning) => ({ ...warning }));
  }

  /** The components' values and their shares, and the settings of the fit. */
  summary(): Summary {
    const { features, sets, options } = this.fitted;
    return {
      estimator: this.definition.kind,
      nFeatures: features,
      nTarget: sets[0].count,
      nBackground: sum(sets.slice(1).map(({ count }) => count)),
      settings: { ...this.resolve(options), ...this.definition.choices(this) },
      ...describeValues(this.componentsOf(this.fitted).values),
    };
  }

  /** What the figures call each entry of the path. @internal */
  headings(short: (value: number) => string): string[] {
    return this.definition.display.headings(this.fitted, short, this.resolve(this.fitted.options));
  }

  /** The summary as text; before a fit, the options. */
  override toString(): string {
    if (!this.state) return `${this.definition.kind}, not fitted\n${formatSettings(this.getParams())}`;
    return formatSummary(this.summary(), this.getFeatureNamesOut());
  }

  /** What `console.log` shows in Node. @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }
}
