// Scores at many entries of a path. A call for each entry would run a pipeline's earlier steps each time, which on a
// large data set costs far more than the projections do.
import type { CPCA } from '../../estimators/cpca.js';
import { pickRows, stack } from '../core/matrix.js';
import { type AnyModel, withEstimator } from './model.js';

/** A model that serves only to transform: its columns are the `components` of the first entry, then of the next. */
export function sideBySide(model: AnyModel, entries: number[], components: number[]): AnyModel {
  return withEstimator(model, (last) => {
    const estimator = last as CPCA;
    const { path } = estimator.fitted;
    const all = stack(entries.map((entry) => pickRows(path[entry].components, components)));
    return estimator.copyWith({ path: [{ ...path[0], components: all }], selected: 0 });
  });
}
