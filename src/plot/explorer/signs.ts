import { sum } from '../../core/matrix.js';

function covariance(a: Float64Array, b: Float64Array): number {
  const [meanA, meanB] = [sum(a) / a.length, sum(b) / b.length];
  let total = 0;
  for (let i = 0; i < a.length; i++) total += (a[i] - meanA) * (b[i] - meanB);
  return total / a.length;
}

/**
 * A sign for one component's scores at each entry of a path, so that no two neighbours are negatively correlated. The
 * entry `anchor` keeps the model's sign.
 */
export function alignSigns(scores: readonly Float64Array[], anchor: number): number[] {
  const signs = scores.map(() => 1);
  for (const direction of [-1, 1]) {
    let previous = anchor;
    for (let i = anchor + direction; i >= 0 && i < scores.length; i += direction) {
      signs[i] = covariance(scores[i], scores[previous]) < 0 ? -signs[previous] : signs[previous];
      // A component that a penalty has emptied has no sign to pass on.
      if (scores[i].some((score) => score !== 0)) previous = i;
    }
  }
  return signs;
}
