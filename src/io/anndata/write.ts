// Writes an .h5ad file without X, in the on-disk format of AnnData 0.8 and later.
import type { Dataset, Group } from 'h5wasm';
import type { Matrix } from '../../core/matrix.js';
import { loadH5wasm } from '../hdf5/library.js';

/** What is known of the rows and the columns of a matrix that the file does not hold. */
export interface AnnDataParts {
  obsNames: string[];
  varNames: string[];
  /** Columns of text. AnnData's categorical ones need an HDF5 enum, which h5wasm can't write. */
  obs: Record<string, string[]>;
  /** Matrices with a row for each of `obsNames`. */
  obsm: Record<string, Matrix>;
  /** Matrices with a row for each of `varNames`. */
  varm: Record<string, Matrix>;
}

/** A path in the library's own file system, which is in memory. */
const PATH = '/contrastive-pca-written.h5ad';

function encoded<Node extends Group | Dataset>(node: Node, type: string, version: string): Node {
  node.create_attribute('encoding-type', type);
  node.create_attribute('encoding-version', version);
  return node;
}

function writeFrame(group: Group, index: string[], columns: Record<string, string[]>): void {
  const names = Object.keys(columns);
  encoded(group, 'dataframe', '0.2.0').create_attribute('_index', '_index');
  // An empty list is of numbers, as AnnData's own is: h5wasm can't write one of strings.
  group.create_attribute('column-order', names, [names.length], names.length > 0 ? 'S' : '<d');
  for (const [name, cells] of Object.entries({ _index: index, ...columns })) {
    encoded(group.create_dataset({ name, data: cells, shape: [cells.length], dtype: 'S' }), 'string-array', '0.2.0');
  }
}

function writeMatrices(group: Group, matrices: Record<string, Matrix>): void {
  encoded(group, 'dict', '0.1.0');
  for (const [name, { rows, cols, data }] of Object.entries(matrices)) {
    encoded(group.create_dataset({ name, data, shape: [rows, cols], dtype: '<d' }), 'array', '0.2.0');
  }
}

/** The bytes of an .h5ad file. */
export async function formatAnnData({ obsNames, varNames, obs, obsm, varm }: AnnDataParts): Promise<Uint8Array> {
  const { File, ready } = await loadH5wasm();
  const { FS } = await ready;
  const file = new File(PATH, 'w');
  try {
    try {
      encoded(file, 'anndata', '0.1.0');
      writeFrame(file.create_group('obs'), obsNames, obs);
      writeFrame(file.create_group('var'), varNames, {});
      writeMatrices(file.create_group('obsm'), obsm);
      writeMatrices(file.create_group('varm'), varm);
    } finally {
      file.close();
    }
    return FS.readFile(PATH);
  } finally {
    FS.unlink(PATH);
  }
}
