// results.h5ad, which takes the scores and the loadings back to scanpy.
import { type Matrix, matrix } from '../../core/matrix.js';
import { formatAnnData } from '../../io/anndata/write.js';
import { uniqueNames } from '../../io/names.js';
import { type AnnDataSource, SET_NAMES } from '../anndata.js';
import type { Kind, Model } from '../estimators.js';

/** A model, and its scores of every row of the file. */
export interface Embedding {
  kind: Kind;
  model: Model;
  scores: Matrix;
}

/** The loadings of all the file's columns, with 0 for those that were left out. */
function loadingsOf(model: Model, columns: string[]): Matrix | null {
  if (!('loadings_' in model) || !model.featureNamesIn_) return null;
  const { loadings_: rows, featureNamesIn_: names } = model;
  const places = new Map(columns.map((name, j) => [name, j]));
  // The columns of an embedding in obsm are not the file's.
  if (!names.every((name) => places.has(name))) return null;
  const loadings = matrix(columns.length, rows[0].length);
  names.forEach((name, j) => loadings.data.set(rows[j], (places.get(name) as number) * loadings.cols));
  return loadings;
}

/** The bytes of the file. */
export function resultsFile({ table, varNames, sets }: AnnDataSource, embeddings: Embedding[]): Promise<Uint8Array> {
  const columns = uniqueNames(varNames);
  const keyed = embeddings.map(({ kind, model, scores }) => ({
    key: kind.name.replaceAll('-', '_'),
    scores,
    loadings: loadingsOf(model, columns),
  }));
  return formatAnnData({
    obsNames: table.rowNames ?? [],
    varNames,
    obs: sets ? { set: Array.from(sets, (set) => SET_NAMES[set]) } : {},
    obsm: Object.fromEntries(keyed.map(({ key, scores }) => [`X_${key}`, scores])),
    varm: Object.fromEntries(keyed.flatMap(({ key, loadings }) => (loadings ? [[key, loadings]] : []))),
  });
}
