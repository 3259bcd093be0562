// The names of the features, in a file that has them in its rows.
import { selectColumns } from '../../data/dataset.js';
import type { Table } from '../../data/table.js';
import { describeValue, ValidationError } from '../../core/errors.js';
import { range } from '../../core/matrix.js';
import { announce } from '../../core/warnings.js';
import { labelled, valuesOf } from '../labelled.js';
import { findName, isCounting, keptText, keyOf } from '../names.js';
import { kindOf } from './cells.js';

/** What a reader knows of a file that is to be transposed. */
export interface Transposing {
  /** What the file says of its numeric columns, by name: the annotations of the transposed table. */
  notes: Table['annotations'];
  /** Whether neither an option nor the file's format says which column names the features. */
  mayChooseNames: boolean;
  /** The entries of `drop` that are no columns of the file, and so must be features. */
  dropped: readonly string[];
}

/**
 * A few gene symbols stand for two genes. Up to the first share of distinct values, a column gives way to a column of
 * ids; up to the second, it is a flag and gives way to any better one.
 */
const [NAMING_SHARE, FLAG_SHARE] = [0.9, 0.5];
const ID_NAME = /accession|ids?$|^(protein|gene|compound|metabolite|feature|biochemical)(s|group|names?|symbol)?$/;

const distinctShare = (cells: readonly string[]): number =>
  [...new Set(cells)].filter((cell) => kindOf(cell) !== 'missing').length / cells.length;

/** The text column that best tells the rows apart: by its distinct values, then by its name, then by holding words. */
function bestColumn(annotations: Table['annotations']): { name: string; cells: string[]; share: number } | undefined {
  return Object.entries(annotations)
    .map(([name, cells]) => ({
      name,
      cells,
      share: distinctShare(cells),
      fitness: 2 * Number(ID_NAME.test(keyOf(name))) + Number(kindOf(cells[0]) === 'word'),
    }))
    .filter(({ cells, fitness }) => fitness > 0 && !isCounting(cells))
    .sort((a, b) => b.share - a.share || b.fitness - a.fitness)[0];
}

/**
 * The file's row names, unless they are a flag such as "High", or only count the lines, and another column names the
 * features. Two files would otherwise be matched by the order of their rows.
 */
export function featureNamesOf({ rowNames, annotations }: Pick<Table, 'rowNames' | 'annotations'>): string[] | null {
  const isIndex =
    rowNames &&
    isCounting(rowNames) &&
    !Object.entries(annotations).some(([name, cells]) => /gene|probe|feature/i.test(name) && isCounting(cells));
  const share = rowNames && !isIndex ? distinctShare(rowNames) : 0;
  // Numbers that repeat are a sort order or a mass, and no ids.
  const areNumbers = rowNames?.every((name) => kindOf(name) !== 'word');
  const best = share < 1 ? bestColumn(annotations) : undefined;
  if (!best) return rowNames;
  const isBetter =
    best.share === 1
      ? areNumbers || share <= (ID_NAME.test(keyOf(best.name)) ? NAMING_SHARE : FLAG_SHARE)
      : !isIndex && share <= FLAG_SHARE && best.share > FLAG_SHARE;
  if (isBetter) return best.cells;
  if (best.share === 1) {
    announce({
      code: 'repeated-names',
      message: `Some features share a name, so two files can be matched only by the order of those rows. For names that are all distinct, pass rowNames: ${JSON.stringify(best.name)}.`,
    });
  }
  return rowNames;
}

/** The transposed table without the features of these names. */
export function withoutFeatures(table: Table, dropped: readonly string[]): Table {
  if (dropped.length === 0) return table;
  const names = table.columns ?? [];
  const unwanted = new Set(dropped.map(keptText));
  const unknown = [...unwanted].find((name) => !names.includes(name));
  if (unknown !== undefined) {
    const similar = findName([...names, ...(table.rowNames ?? [])], unknown);
    throw new ValidationError(
      `The option drop names ${describeValue(unknown)}, which is neither a column of the file nor a feature in its rows.${similar ? ` Did you mean ${describeValue(similar)}?` : ''}`,
    );
  }
  const kept = range(names.length).filter((j) => !unwanted.has(names[j]));
  return labelled(selectColumns(valuesOf(table), kept), { ...table, columns: kept.map((j) => names[j]) });
}
