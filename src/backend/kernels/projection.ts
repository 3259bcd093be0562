import type { Blas } from '../../blas/blas.js';
import { product } from '../../linalg/dense.js';
import { type Matrix, matrix, upload, view } from '../../linalg/matrix.js';
import { eachColumnPanel, eachRowPanel, panelLength, type Sample } from './panels.js';

/** The standardized sample times the transposed `components`: a row of scores for each row. */
export function project(
  blas: Blas,
  { sample, components }: { sample: Sample; components: Matrix },
): { scores: Matrix } {
  const w = upload(blas, components);
  const scores = matrix(sample.data.rows, w.rows);
  const buffer = blas.alloc(Math.min(scores.rows, panelLength(w.cols)), w.rows);
  eachRowPanel(blas, sample, (panel, start) => {
    blas.gemm(1, panel, w.t, 0, buffer.top(panel.rows));
    view(scores).block(start, 0, panel.rows).assign(buffer.top(panel.rows));
  });
  return { scores };
}

/** `weights` times the standardized samples one below another: combinations of their rows. */
export function combineRows(
  blas: Blas,
  { samples, weights }: { samples: readonly Sample[]; weights: Matrix },
): { rows: Matrix } {
  const w = upload(blas, weights);
  const rows = matrix(w.rows, samples[0].data.cols);
  eachColumnPanel(blas, samples, (panel, start) =>
    blas.scope(() =>
      view(rows)
        .block(0, start, w.rows, panel.cols)
        .assign(product(blas, w, panel)),
    ),
  );
  return { rows };
}
