// What the Python and R packages returned for the synthetic data in fixtures/synthetic.
import { readFileSync } from 'node:fs';
import * as library from '../../src/index.js';
import { parseTable } from '../../src/io/index.js';
import { onEachBackend } from '../support/library.js';
import { relativeError } from '../support/naive.js';

const read = (file) => readFileSync(`${__dirname}/../fixtures/synthetic/${file}`, 'utf8');
const cases = JSON.parse(read('cases.json'));

function columnsOf(value, { rows, columns } = {}) {
  if (Array.isArray(value[0]?.[0])) return value.flatMap((matrix) => columnsOf(matrix, { rows, columns }));
  if (!Array.isArray(value[0])) return [[value].flat()];
  return (columns ?? [...value[0].keys()]).map((j) => value.slice(0, rows).map((row) => row.at(j)));
}

onEachBackend(() => {
  test.each(cases)('$id matches $peer', ({ estimator, options, labelsAs, data, expect: checks }) => {
    const target = parseTable(read(`${data.csv}-target.csv`), { annotations: ['label'] });
    const model = new library[estimator](labelsAs ? { ...options, [labelsAs]: target.annotations.label } : options);
    const scores = model.fitTransform(target, parseTable(read(`${data.csv}-background.csv`)));
    for (const check of checks) {
      const value = { fitTransform: () => scores, transformPath: () => model.transformPath(target) }[check.get]?.();
      const [got, want] = [columnsOf(value ?? model[check.get], check), columnsOf(check.value)];
      expect(got).toHaveLength(want.length);
      want.forEach((expected, j) => {
        const signs = check.upToSign ? [1, -1] : [1];
        expect(
          Math.min(
            ...signs.map((sign) =>
              relativeError(
                got[j].map((x) => sign * x),
                expected,
              ),
            ),
          ),
        ).toBeLessThanOrEqual(check.tol);
        if (check.sameZeros) expect(got[j].filter((x, i) => expected[i] === 0 && x !== 0)).toEqual([]);
      });
    }
  });
});
