import type { Compressed } from './binary/matrices.js';
import type { StoredArray } from './binary/numbers.js';
import type { Labels, Stored } from './labelled.js';

/** The arrays of a matrix, in which each row, or each column, follows the last. */
export interface Lines {
  /** How messages call the matrix. */
  name: string;
  /** As the file means it. */
  shape: number[];
  isByColumns: boolean;
  arrays: StoredArray | Compressed<StoredArray>;
  /** The columns that are wanted, if not all. */
  kept?: number[];
}

/** A matrix that has been found in a file. Its values can be read only while that is open, unless it has `lines`. */
export interface Unread {
  read(): Stored;
  lines?: Lines & { labels: Labels };
}
