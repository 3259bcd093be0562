// Arrays of three or more dimensions, such as trials × time × neurons, as matrices.
import { ValidationError } from '../../core/errors.js';
import { plural } from '../../core/format.js';
import { matrix } from '../../core/matrix.js';
import type { Stored } from '../labelled.js';
import { requireTextRoom } from '../matrix-limits.js';
import { readDense, readValues, requireRoom } from './matrices.js';
import { countOf, type StoredArray } from './numbers.js';

const HEAP_BYTES_PER_INDEX = 32;

/** Some of an array's axes, taken as one. The last runs fastest. */
class JoinedAxes {
  readonly length: number;
  private readonly extents: number[];

  constructor(
    shape: readonly number[],
    readonly axes: readonly number[],
  ) {
    this.extents = axes.map((axis) => shape[axis]);
    this.length = countOf({ shape: this.extents });
  }

  /** Gives, for a position along the joined axis, the index along the `k`-th of its axes. */
  indexer(k: number): (position: number) => number {
    const period = countOf({ shape: this.extents.slice(k + 1) });
    return (position) => Math.floor(position / period) % this.extents[k];
  }

  /** How far into the array's values each position lies. */
  offsets(strides: readonly number[]): Int32Array {
    const offsets = new Int32Array(this.length);
    this.axes.forEach((axis, k) => {
      const indexAt = this.indexer(k);
      for (let i = 0; i < offsets.length; i++) offsets[i] += strides[axis] * indexAt(i);
    });
    return offsets;
  }
}

function requireAxes({ name, shape }: StoredArray, sampleAxes: readonly number[] = []): void {
  const has = `${name} has ${plural(shape.length, 'dimension')} (${shape.join(' × ')})`;
  if (sampleAxes.length === 0) {
    const leading = shape.slice(0, -1);
    throw new ValidationError(
      `${has}, and a matrix has two. Say which axes make the rows, counted from 0: sampleAxes: ` +
        `[${[...leading.keys()].join(', ')}] gives ${plural(countOf({ shape: leading }), 'row')} of ` +
        `${plural(shape[leading.length], 'column')}.`,
    );
  }
  const isEachOnce = sampleAxes.every((axis, k) => axis < shape.length && sampleAxes.indexOf(axis) === k);
  if (isEachOnce && sampleAxes.length < shape.length) return;
  throw new ValidationError(
    `${has}, so sampleAxes must name axes from 0 to ${shape.length - 1}, each at most once, and leave one for the ` +
      `columns; got ${sampleAxes.join(', ')}.`,
  );
}

/**
 * A dense array as a matrix: `sampleAxes` make its rows, and the other axes its columns. Each row's indices become the
 * annotations `axis0`, `axis1` and so on. A matrix or a vector needs no `sampleAxes`.
 */
export function readAlongAxes(array: StoredArray, isByColumns: boolean, sampleAxes?: readonly number[]): Stored {
  const { name, shape } = array;
  if (shape.length === 0 || (shape.length <= 2 && !sampleAxes)) return readDense(array, isByColumns);
  requireAxes(array, sampleAxes);
  const rows = new JoinedAxes(shape, sampleAxes ?? []);
  const columns = new JoinedAxes(
    shape,
    [...shape.keys()].filter((axis) => !rows.axes.includes(axis)),
  );
  requireRoom(name, [rows.length, columns.length], countOf(array), 16);
  requireTextRoom(`${name} has ${plural(rows.length, 'row')}`, HEAP_BYTES_PER_INDEX * rows.length * rows.axes.length);

  const strides = shape.map((_, axis) =>
    countOf({ shape: isByColumns ? shape.slice(0, axis) : shape.slice(axis + 1) }),
  );
  const [rowOffsets, columnOffsets] = [rows.offsets(strides), columns.offsets(strides)];
  const stored = readValues(array);
  const data = new Float64Array(stored.length);
  for (let i = 0, at = 0; i < rows.length; i++) {
    for (let j = 0; j < columns.length; j++) data[at++] = stored[rowOffsets[i] + columnOffsets[j]];
  }
  const annotations = rows.axes.map((axis, k) => {
    const indexAt = rows.indexer(k);
    return [`axis${axis}`, Array.from({ length: rows.length }, (_, i) => String(indexAt(i)))];
  });
  const values = matrix(rows.length, columns.length, data);
  return { values, isByColumns: false, annotations: Object.fromEntries(annotations) };
}

/** Refuses `sampleAxes` for a sparse matrix. */
export function requireNoAxes(name: string, sampleAxes: readonly number[] | undefined): void {
  if (sampleAxes) throw new ValidationError(`The option sampleAxes does not apply to ${name}, which is sparse.`);
}
