import { viewOf } from '../../blas/view.js';
import { host } from '../../host/current.js';
import type { Table } from '../../data/table.js';
import { ValidationError } from '../../core/errors.js';
import { plural } from '../../core/format.js';
import { requireMemory } from '../../core/limits.js';
import { uniqueNames } from '../names.js';
import { featureNamesOf, type Transposing, withoutFeatures } from './transposed.js';

const WAY_OUT = 'Stream the file through readTableChunks into Moments, or drop columns.';
/** Heap to keep for reading one more chunk, since running out ends the process instead of throwing. */
const HEAP_RESERVE = 2 ** 27;

/** Collects chunks into one table, and stops as soon as that could not fit in memory. */
export class WholeTable {
  private readonly chunks: Table[] = [];
  private rows = 0;

  /** Appends a chunk. */
  add(chunk: Table): void {
    this.chunks.push(chunk);
    this.rows += chunk.shape[0];
    if (this.chunks.length === 1) return;
    const what = `Holding the first ${plural(this.rows, 'row')}`;
    // The chunks and the joined table exist side by side for a moment.
    requireMemory(16 * this.rows * chunk.shape[1], what, WAY_OUT);
    const textCells = this.rows * (Object.keys(chunk.annotations).length + (chunk.rowNames ? 1 : 0));
    if (textCells > 2 ** 20 && host.freeHeapBytes() < HEAP_RESERVE + 16 * textCells) {
      throw new ValidationError(`${what} fills the JavaScript heap with their text. ${WAY_OUT}`);
    }
  }

  /** The table. Transposed, it loses the file's text columns, which describe what are now its columns. */
  join(transposing?: Transposing): Table {
    const { chunks, rows } = this;
    const [{ columns, shape }] = chunks;
    const cols = shape[1];
    const rowNames = chunks[0].rowNames && chunks.flatMap((chunk) => chunk.rowNames ?? []);
    const annotations = Object.fromEntries(
      Object.keys(chunks[0].annotations).map((name) => [name, chunks.flatMap((chunk) => chunk.annotations[name])]),
    );
    const data = new Float64Array(rows * cols);
    const byRow = transposing ? viewOf(data, cols, rows).t : viewOf(data, rows, cols);
    let firstRow = 0;
    for (const chunk of chunks) {
      byRow.block(firstRow, 0, chunk.shape[0]).assign(viewOf(chunk.data, ...chunk.shape));
      firstRow += chunk.shape[0];
    }
    if (!transposing) return { data, shape: [rows, cols], columns, rowNames, annotations };
    const { notes, mayChooseNames, dropped } = transposing;
    const features = mayChooseNames ? featureNamesOf({ rowNames, annotations }) : rowNames;
    return withoutFeatures(
      { data, shape: [cols, rows], columns: features && uniqueNames(features), rowNames: columns, annotations: notes },
      dropped,
    );
  }
}
