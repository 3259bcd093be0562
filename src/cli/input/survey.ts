// What the cells show about the data sets, before they are fitted. One pass serves all sets.
import type { Plan } from '../../backend/plan.js';
import { range } from '../../core/matrix.js';
import { LARGEST_CELL } from '../../data/cells.js';
import { cellAt, type Dataset, isSparse, rowStart } from '../../data/dataset.js';
import { isChunked } from '../../data/input.js';
import { chunkedTable } from '../../stream/chunked.js';
import { eachPiece } from '../../stream/pass.js';
import { type Data, streamOfTable } from './source.js';

/** What is found of one set. */
export interface Survey {
  /** The missing cells of each column. */
  missing: Int32Array;
  /** The rows without any value other than 0. */
  emptyRows: number;
  /** Whether every value is a whole number, and none is negative. */
  areCounts: boolean;
  largest: number;
  rowSums: Float64Array;
  /** The columns that could be ids, each with its cells. */
  suspects: Map<number, number[]>;
}

const ID_NAME = /(^|[\W_])(id|no|nr|number|index|idx)$/i;
const CAMEL_ID = /[a-z](ID|Id)$/;
/** Fewer rows could count up by chance. */
const FEWEST_COUNTED = 8;

const isCalledId = (name: string): boolean => ID_NAME.test(name) || CAMEL_ID.test(name);

/** Notes a row's sum and largest value if all its values are counts, and tells whether they are. Most rows end here. */
function addCounts(found: Survey, data: Float64Array, start: number, end: number, row: number): boolean {
  let sum = 0;
  let largest = 0;
  for (let k = start; k < end; k++) {
    const count = data[k] & 0x7fffffff;
    if (count !== data[k]) return false;
    if (count > largest) largest = count;
    sum += count;
  }
  if (sum === 0) found.emptyRows++;
  found.largest = Math.max(found.largest, largest);
  found.rowSums[row] = sum;
  return true;
}

function addRow(found: Survey, chunk: Dataset, i: number, row: number): void {
  const { data } = chunk;
  if (addCounts(found, data, rowStart(chunk, i), rowStart(chunk, i + 1), row)) return;
  let { areCounts, largest } = found;
  let [sum, isEmpty] = [0, true];
  for (let start = rowStart(chunk, i), k = start, end = rowStart(chunk, i + 1); k < end; k++) {
    const value = data[k];
    sum += value;
    if (value > largest) largest = value;
    if (value >= 0 && Math.floor(value) === value) continue;
    if (Number.isNaN(value)) found.missing[isSparse(chunk) ? chunk.indices[k] : k - start]++;
    else areCounts = isEmpty = false;
  }
  if (isEmpty && (sum === 0 || Number.isNaN(sum))) {
    if (!data.subarray(rowStart(chunk, i), rowStart(chunk, i + 1)).some(Boolean)) found.emptyRows++;
  }
  found.areCounts = areCounts && largest < Infinity;
  found.largest = largest;
  found.rowSums[row] = sum;
}

/** Surveys the sets. */
export function* surveyAll(tables: readonly Data[]): Plan<Survey[]> {
  const surveys = tables.map(({ shape: [rows, cols], columns }): Survey => {
    const suspects = (columns ?? []).flatMap((name, j) => (j === 0 || isCalledId(name) ? j : []));
    return {
      ...{ missing: new Int32Array(cols), emptyRows: 0, areCounts: true, largest: 0 },
      rowSums: new Float64Array(rows),
      suspects: new Map(suspects.map((j) => [j, []])),
    };
  });
  yield* eachPiece(tables.map(streamOfTable), 'rows', ({ set, chunk, rows, firstRow }) => {
    const found = surveys[set];
    if (isSparse(chunk)) found.suspects.clear();
    (rows ?? range(chunk.rows)).forEach((i, at) => {
      addRow(found, chunk, i, firstRow + at);
      found.suspects.forEach((cells, j) => cells.push(cellAt(chunk, i, j)));
    });
  });
  return surveys;
}

/** The table with what its survey can spare later passes over a file of plain counts: their check, and the rows' sums. */
export function withFindings(table: Data, { areCounts, largest, missing, rowSums }: Survey): Data {
  if (!isChunked(table) || !areCounts || largest > LARGEST_CELL || missing.some(Boolean)) return table;
  return chunkedTable(streamOfTable(table).with({ cells: 'finite', memo: { rowSums } }), table);
}

/** The numeric columns that seem to name the rows: distinct whole numbers that count up, or that are called an id. */
export function idColumns({ columns, shape }: Data, { suspects }: Survey): string[] {
  return (columns ?? []).filter((name, j) => {
    const cells = suspects.get(j);
    if (shape[0] < FEWEST_COUNTED || !cells?.every(Number.isInteger)) return false;
    return isCalledId(name) ? new Set(cells).size === cells.length : cells.every((cell, i) => cell === cells[0] + i);
  });
}
