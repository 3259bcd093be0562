import { Random } from '../../src/core/random.js';
import { table } from './naive.js';

/**
 * Rows of subjects, each with an offset of its own, `spread` times the noise. The first `paired` subjects have rows in
 * both sets, and a further offset in each. With `signal`, only the target's rows have a factor on the first `width` columns.
 */
export function subjectData({
  counts = [6, 6],
  paired = 0,
  rows = 8,
  cols = 8,
  spread = 1.5,
  signal = 0,
  width = 3,
  seed = 1,
} = {}) {
  const random = new Random(seed);
  const draw = (scale) => table(1, cols, () => scale * random.normal())[0];
  const shared = table(1, paired, () => draw(spread))[0];
  const [target, background] = counts.map((count, side) =>
    table(1, count, (_, s) => {
      const [id, offset] = [s < paired ? `both ${s}` : `${side} ${s}`, draw(spread)];
      return table(1, rows + random.below(4), () => {
        const factor = side === 0 ? signal * random.normal() : 0;
        return {
          id,
          row: draw(1).map((noise, j) => noise + offset[j] + (shared[s]?.[j] ?? 0) + (j < width ? factor : 0)),
        };
      })[0];
    }).flat(2),
  );
  const [rowsOf, idsOf] = [(set) => set.map(({ row }) => row), (set) => set.map(({ id }) => id)];
  return {
    target: rowsOf(target),
    background: rowsOf(background),
    subjects: { target: idsOf(target), background: idsOf(background) },
  };
}

/** The mean of a measure over seeded draws. */
export async function meanOver(trials, measure) {
  let total = 0;
  for (let seed = 1; seed <= trials; seed++) total += Number(await measure(seed));
  return total / trials;
}

export const DESIGNS = Object.entries({
  unpaired: { counts: [9, 6] },
  paired: { counts: [8, 8], paired: 8 },
  mixed: { counts: [8, 7], paired: 4 },
});
