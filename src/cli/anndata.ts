// What results.h5ad needs to know of the .h5ad file that it belongs to.
import { statSync } from 'node:fs';
import { files } from '../host/files.node.js';
import { detectFormat } from '../io/detect-format.js';
import { type Data, locate } from './input/source.js';
import type { Request } from './request.js';

/** The sets that a row of the file can be in. */
export const SET_NAMES = ['target', 'background', 'neither'];

/** A whole .h5ad file. */
export interface AnnDataSource {
  table: Data;
  /** The names of all its columns as the file has them, where they may repeat. */
  varNames: string[];
  /** Each row's place in `SET_NAMES`. A saved model is applied without sets. */
  sets?: Int8Array;
}

/** The source that `table` was read from, if the request has one file and that is an .h5ad. */
export async function annDataSource(table: Data, request: Request): Promise<AnnDataSource | undefined> {
  const { path, key = request.reading.key } = locate(request.files[0]);
  if (request.files.length > 1 || request.reading.transpose || !statSync(path).isFile()) return undefined;
  const source = files.open(path);
  try {
    const { format, isGzipped } = detectFormat(source);
    if (format !== 'hdf5' || isGzipped) return undefined;
    const [{ withHdf5 }, { isAnnData }, { lengthOf, readIndex }] = await Promise.all([
      import('../io/hdf5/file.js'),
      import('../io/anndata/h5ad.js'),
      import('../io/anndata/frame.js'),
    ]);
    const varNames = await withHdf5(source, (file) => {
      if (!isAnnData(file)) return null;
      const frames = /^raw([./]X)?$/.test(key ?? '') ? ['raw/var', 'raw.var', 'var'] : ['var'];
      const frame = frames.find((name) => file.has(name)) as string;
      return readIndex(file, frame, lengthOf(file, frame));
    });
    return varNames ? { table, varNames } : undefined;
  } finally {
    source.close();
  }
}
