import { scoringTogether } from '../../estimators/workflow/score-together.js';
import { runNow } from '../../src/backend/backend.js';
import { matrix } from '../../src/core/matrix.js';
import { toSparse } from '../../src/data/dataset.js';
import { toRows } from '../../src/data/output.js';
import { CPCA, GcPCA, KernelCPCA, PCPCA, SCPCA } from '../../src/index.js';
import { Stream } from '../../src/stream/stream.js';
import { planted } from '../support/data.js';
import { expectClose } from '../support/library.js';
import { mapCells } from '../support/naive.js';

const sets = planted({ targetRows: 60, backgroundRows: 50 });
const [target, background] = [sets.target, sets.background].map((rows) => mapCells(rows, (x, j) => (j ? x : x + 1e9)));
const rows = matrix(target.length, target[0].length, Float64Array.from(target.flat()));

test.each([
  ['linear models', () => [new CPCA({ alphaValue: 2 }), new GcPCA({ nComponents: 3, scaling: 'pooled' })]],
  ['PCPCA beside another', () => [new CPCA({ alphaValue: 2 }), new PCPCA()]],
  ['KernelCPCA beside another', () => [new KernelCPCA(), new SCPCA({ contrasts: [1], penalties: [0.1] })]],
])("%s together give each one's own scores, also under a large mean", (_, make) => {
  const models = make().map((model) => model.fit(target, background));
  const scorers = [0, 1].flatMap((side) => models.map((model) => ({ model, side })));
  for (const chunk of [rows, toSparse(rows)]) {
    runNow(scoringTogether(scorers, Stream.of(chunk))(chunk)).forEach((scores, i) => {
      const { model, side } = scorers[i];
      expectClose(toRows(scores), side === 0 ? model.transform(target) : model.transformBackground(target), 1e-11);
    });
  }
});
