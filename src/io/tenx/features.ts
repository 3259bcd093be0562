// What Cell Ranger's two forms share.
import type { SparseRows } from '../../data/dataset.js';
import { describeValue, ValidationError } from '../../core/errors.js';
import { plural } from '../../core/format.js';
import { listNames } from '../choose.js';
import type { Stored } from '../labelled.js';
import type { Features } from '../market/features.js';

const GENES = 'Gene Expression';

/** What a 10x matrix says of its cells and features. */
export interface TenxLabels extends Features {
  barcodes: string[];
  /** The genome of each feature, where only those of `genome` are wanted. */
  genomes?: string[];
  genome?: string;
}

/** Moves each column to its new place, or drops it where that is -1. It overwrites `counts`. */
function moveColumns(counts: SparseRows, places: Int32Array, cols: number): SparseRows {
  const { rows, data, indices, indptr } = counts;
  let kept = 0;
  for (let i = 0, k = 0; i < rows; indptr[++i] = kept) {
    for (; k < indptr[i + 1]; k++) {
      if (places[indices[k]] < 0) continue;
      indices[kept] = places[indices[k]];
      data[kept++] = data[k];
    }
  }
  // A copy frees the rest, which is worth its cost only when that is most.
  const cut = 2 * kept < data.length ? 'slice' : 'subarray';
  return { rows, cols, data: data[cut](0, kept), indices: indices[cut](0, kept), indptr };
}

/** The counts of the features of one type, from those of all, with cells in rows. The default is genes, or the only type. */
export function selectFeatures(counts: SparseRows, labels: TenxLabels, featureType?: string): Stored {
  const { barcodes, names } = labels;
  // Before Cell Ranger 3 there were only genes, and no types.
  const types = labels.types ?? names.map(() => GENES);
  if (barcodes.length !== counts.rows || names.length !== counts.cols || types.length !== counts.cols) {
    throw new ValidationError(
      `The matrix has ${plural(counts.rows, 'cell')} and ${plural(counts.cols, 'feature')}, and comes with ` +
        `${plural(barcodes.length, 'barcode')} and ${plural(names.length, 'name')}. They are damaged, or do not belong together.`,
    );
  }
  const isInGenome = (j: number): boolean => labels.genomes?.[j] === labels.genome;
  const present = [...new Set(types.filter((_, j) => isInGenome(j)))];
  const wanted = featureType ?? (present.length === 1 ? present[0] : GENES);
  const columns: string[] = [];
  const places = Int32Array.from(types, (type, j) =>
    type === wanted && isInGenome(j) ? columns.push(names[j]) - 1 : -1,
  );
  if (columns.length === 0) {
    throw new ValidationError(
      `No feature has the type ${describeValue(wanted)}. Pass one of these as featureType: ${listNames(present)}.`,
    );
  }
  const values = columns.length === counts.cols ? counts : moveColumns(counts, places, columns.length);
  return { values, isByColumns: false, columns, rowNames: barcodes };
}
