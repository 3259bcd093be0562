// gcPCA's rPcaKeep: each set is replaced by its truncated SVD. The truncated rows are never formed.
import type { Spectrum } from '../backend/kernels/eigen.js';
import { kernel, type Plan } from '../backend/plan.js';
import { type Both, mapBoth } from '../data/sets.js';
import { EPSILON } from '../linalg/dense/basics.js';
import { download, type Matrix, matrix, scaleRows, sum, view } from '../core/matrix.js';
import type { FormedSets } from './prepare.js';
import { restrict, transposedTimes } from './products.js';
import { above, leading } from './rank.js';

/** The leading components whose cumulative share of the singular values stays below `share`, at least one. */
function* keptPart(gram: Matrix, share: number): Plan<Spectrum> {
  const all = yield* kernel('eigen', { a: gram });
  const singular = above(all, gram.rows * EPSILON * all.values[0]).values.map(Math.sqrt);
  let left = share * sum(singular);
  const count = singular.findIndex((value) => (left -= value) <= 0);
  return leading(all, Math.max(1, count < 0 ? singular.length : count));
}

function* truncatedProducts({ values, vectors }: Spectrum): Plan<Matrix> {
  const half = scaleRows(vectors, (i) => Math.sqrt(Math.max(0, values[i])));
  return yield* transposedTimes(half, half);
}

/** Π·K·Π, where Π projects each set's rows onto the directions that it keeps. */
function* truncatedGram(gram: Matrix, [a, b]: Both<Matrix>): Plan<Matrix> {
  const both = matrix(a.rows + b.rows, gram.rows);
  view(both).block(0, 0, a.rows, a.cols).assign(view(a));
  view(both).block(a.rows, a.cols).assign(view(b));
  return yield* restrict(yield* restrict(gram, both), download(view(both).t));
}

/** The sets, each cut down to the given share of its singular values. */
export function* truncate(prepared: FormedSets, share: number): Plan<FormedSets> {
  const { inner } = prepared;
  const own = mapBoth(prepared.sets, ({ count }, side) => {
    const start = side * prepared.sets[0].count;
    return 'gram' in inner ? download(view(inner.gram).block(start, start, count, count)) : inner.products[side];
  });
  const [a, b] = [yield* keptPart(own[0], share), yield* keptPart(own[1], share)];
  return {
    ...prepared,
    sets: mapBoth(prepared.sets, (set, side) => {
      const { values, vectors } = [a, b][side];
      return { ...set, kept: vectors, trace: sum(values) / ('gram' in inner ? set.count - 1 : 1) };
    }),
    inner:
      'gram' in inner
        ? { gram: yield* truncatedGram(inner.gram, [a.vectors, b.vectors]) }
        : { products: [yield* truncatedProducts(a), yield* truncatedProducts(b)] },
    maxRank: Math.min(prepared.maxRank, a.values.length + b.values.length),
  };
}
