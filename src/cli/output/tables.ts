// The CSV files.
import { type Matrix, range, rowRange, stack } from '../../core/matrix.js';
import { CCPCA } from '../../index.js';
import { formatTable } from '../../io/index.js';
import { labelled, type Labels } from '../../io/labelled.js';
import type { Result } from '../fit.js';
import { pooledLabels } from '../input/sets.js';
import { componentNames } from './describe.js';
import type { Files } from './folder.js';

const ROWS_A_PIECE = 20_000;

/** The text of a table of scores, as `formatTable` gives it. It comes a piece at a time, and is never held whole. */
export function* scoresTable(scores: Matrix, columns: string[], { rowNames, annotations }: Labels): Iterable<string> {
  const texts = Object.entries(annotations ?? {});
  if (rowNames?.some((name, i) => name !== texts[0]?.[1][i])) texts.unshift(['', rowNames]);
  yield formatTable([], { columns: [...texts.map(([name]) => name), ...columns] });
  for (let start = 0; start < scores.rows; start += ROWS_A_PIECE) {
    const end = Math.min(scores.rows, start + ROWS_A_PIECE);
    // Numbers as headings keep the order of the columns, and fit on the one line that is cut off.
    const text = formatTable(
      labelled(rowRange(scores, start, end), {
        columns: range(scores.cols).map(String),
        annotations: Object.fromEntries(texts.map(([, cells], j) => [j, cells.slice(start, end)])),
      }),
    );
    yield text.slice(text.indexOf('\n') + 1);
  }
}

/** An estimator's tables, under their plain names. */
export function tablesOf({ model, prepared: { sets }, scores: [target, ...backgrounds] }: Result): Files {
  const columns = componentNames(model);
  const files: Files = {
    'scores.csv': scoresTable(target, columns, sets.target),
    'background-scores.csv': scoresTable(stack(backgrounds), columns, pooledLabels(sets.backgrounds)),
  };
  const byFeature = (rows: number[][], names: string[]): string =>
    formatTable(rows, { columns: names, annotations: { feature: sets.target.columns ?? rows.map((_, j) => `x${j}`) } });
  if ('loadings_' in model) files['loadings.csv'] = byFeature(model.loadings_, columns);
  if (model instanceof CCPCA) {
    files['contributions.csv'] = byFeature(
      model.contributions_.map((value) => [value]),
      ['contribution'],
    );
  }
  return files;
}
