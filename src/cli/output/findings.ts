// The numbers that are reported of each fit. They are also run.json's `findings`.
import { specificityOf } from '../../../estimators/base/specificity.js';
import { runNow } from '../../backend/backend.js';
import { columnRange, type Matrix, rowOf, sum } from '../../core/matrix.js';
import { GcPCA } from '../../index.js';
import type { Fitted, Result } from '../fit.js';
import { countGroups } from '../input/groups.js';
import { componentNames, settingsOf, titleOf } from './describe.js';

/** What is known of one component. */
export interface ComponentFindings {
  name: string;
  /** On the rows of the fit. */
  specificity: number;
  /** On rows that a fit had not seen, as a mean over the folds. */
  heldOut: number | null;
  /** Of that mean. */
  standardError: number | null;
  pValue: number | null;
  topFeatures: string[];
  stability?: { agreement: number; holds: boolean; features: string[] };
}

/** What is known of one model. */
export interface Findings {
  title: string;
  groupsRecovered: number | null;
  components: ComponentFindings[];
  folds?: number;
  /** Why `--stability` gave nothing. */
  noStability?: string;
  /** Why there is no cross-validation. */
  notValidated?: string;
  /** The options that were used, as flags. */
  settings?: string[];
}

const TOP_FEATURES = 5;
/** The figures show this many components. */
const DRAWN_COMPONENTS = 2;

/** The share of the labelled rows that lie nearest to their own group's mean, on the components that are drawn. */
function groupsRecovered(all: Matrix, labels: readonly (string | number)[] | undefined): number | null {
  if (!labels || !countGroups(labels)) return null;
  const scores = columnRange(all, 0, Math.min(DRAWN_COMPONENTS, all.cols));
  const members = new Map<string | number, number[]>();
  labels.forEach((label, i) => {
    if (label !== '' && !Number.isNaN(label)) (members.get(label) ?? members.set(label, []).get(label))?.push(i);
  });
  const { data, cols } = scores;
  const groups = [...members.values()];
  const means = groups.map((rows) =>
    rowOf(scores, 0).map((_, j) => sum(rows.map((i) => data[i * cols + j])) / rows.length),
  );
  const nearest = (i: number): number => {
    let [best, least] = [0, Infinity];
    for (let group = 0; group < means.length; group++) {
      let distance = 0;
      for (let j = 0; j < cols; j++) distance += (data[i * cols + j] - means[group][j]) ** 2;
      if (distance < least) [best, least] = [group, distance];
    }
    return best;
  };
  const atHome = groups.map((rows, group) => rows.filter((i) => nearest(i) === group).length);
  return sum(atHome) / sum(groups.map(({ length }) => length));
}

function measure({ model, prepared, scores, validation }: Fitted, names: string[]): Omit<Findings, 'title'> {
  const [target, background, ...others] = scores;
  const weightOf = (side: number): number => model.varianceWeight?.(model.fitted as never, side) ?? 1;
  const specificity = runNow(specificityOf([target, background, ...others], weightOf));
  const folds = typeof validation === 'string' ? undefined : validation;
  // Where a fold has fewer components, only the first half of its values are of leading ones.
  const at = (values: number[] = [], j: number): number | null =>
    values.length === specificity.length || j < values.length / 2 ? values[j] : null;
  const pValues = model instanceof GcPCA ? model.pValues_ : null;
  const components = names.map((name, j) => ({
    name,
    specificity: specificity[j],
    heldOut: at(folds?.test, j),
    standardError: at(folds?.standardError, j),
    pValue: pValues?.[j] ?? null,
    topFeatures: ('topFeatures' in model ? model.topFeatures(j, TOP_FEATURES) : [])
      .filter(({ loading }) => loading !== 0)
      .map((feature) => feature.name),
  }));
  return {
    groupsRecovered: groupsRecovered(target, prepared.sets.labels),
    components,
    ...(typeof validation === 'string' ? { notValidated: validation } : { folds: validation.testByFold.length }),
  };
}

/** The findings of an estimator. `clusters` is the value of that flag. */
export function findingsOf(result: Result, clusters?: string): Findings {
  const { kind, model, stability } = result;
  const { components, ...measured } = measure(result, componentNames(model));
  const withStability = (component: ComponentFindings, j: number): ComponentFindings => {
    if (typeof stability !== 'object') return component;
    const features = stability.features[j].map(({ name }) => name);
    return { ...component, stability: { agreement: stability.agreement[j], holds: stability.holds[j], features } };
  };
  return {
    title: titleOf(kind, model),
    ...measured,
    components: components.map(withStability),
    ...(typeof stability === 'string' && { noStability: stability }),
    settings: settingsOf(kind, model, clusters),
  };
}

/** The findings of plain PCA. */
export function baselineFindings(baseline: Fitted): Findings {
  const names = componentNames(baseline.model).map((_, j) => `PC${j + 1}`);
  return { title: 'PCA, for comparison', ...measure(baseline, names) };
}
