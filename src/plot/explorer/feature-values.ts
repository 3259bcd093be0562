// The values of the listed features, for colouring by them.
import type { TopFeature } from '../../../estimators/base/linear-estimator.js';
import { alignColumns } from '../../data/columns.js';
import { cellAt, selectColumns } from '../../data/dataset.js';
import type { Frame } from '../../data/input.js';
import { sum } from '../../core/matrix.js';
import type { Fit } from '../model.js';
import { encode, type Feature } from './data.js';
import { levelsOf } from './levels.js';

/** The most values of features in a page, which is 43 MB. */
const MOST_VALUES = 32_000_000;

/** The features with their values in the sets' `frames`, for as many from the first on as the page has room for. */
export function readFeatures({ estimator }: Fit, listed: TopFeature[], frames: Frame[]): Feature[] {
  const count = sum(frames.map(({ dataset }) => dataset.rows));
  const held = listed.slice(0, count > 0 ? Math.floor(MOST_VALUES / count) : 0);
  const columns = held.map(({ index }) => index).sort((a, b) => a - b);
  const wanted = { label: 'the model', cols: estimator.nFeaturesIn_, names: estimator.featureNamesIn_ };
  const parts = frames.map((frame) => selectColumns(alignColumns(frame, 'X', wanted), columns));
  const values = new Float64Array(count);
  return listed.map(({ index, name }) => {
    const j = columns.indexOf(index);
    if (j < 0) return { name, values: null };
    let point = 0;
    for (const part of parts) for (let i = 0; i < part.rows; i++) values[point++] = cellAt(part, i, j);
    const { scale, levels } = levelsOf(values);
    return { name, values: { scale, levels: encode(levels) } };
  });
}
