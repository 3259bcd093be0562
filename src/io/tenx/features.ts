// What Cell Ranger's two forms share.
import { range } from '../../core/matrix.js';
import { selectColumns, type SparseRows } from '../../data/dataset.js';
import { Scratch } from '../../data/scratch.js';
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

/** The features of one type in a matrix of the given size. The default is genes, or the only type. */
export function chooseFeatures(
  counts: { rows: number; cols: number },
  labels: TenxLabels,
  featureType?: string,
): number[] {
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
  const kept = range(types.length).filter((j) => types[j] === wanted && isInGenome(j));
  if (kept.length > 0) return kept;
  throw new ValidationError(
    `No feature has the type ${describeValue(wanted)}. Pass one of these as featureType: ${listNames(present)}.`,
  );
}

/** The counts of those features, from the counts of all, with cells in rows. */
export function selectFeatures(counts: SparseRows, labels: TenxLabels, featureType?: string): Stored {
  const kept = chooseFeatures(counts, labels, featureType);
  // A copy frees the rest, which is worth its cost only when that is most.
  const room = 2 * kept.length < counts.cols ? undefined : new Scratch(0, counts.data, counts.indices);
  const values = kept.length === counts.cols ? counts : selectColumns(counts, kept, room);
  return { values, isByColumns: false, columns: kept.map((j) => labels.names[j]), rowNames: labels.barcodes };
}
