import { ValidationError } from '../../core/errors.js';
import type { ByteSource } from '../../host/files.js';
import { isAnnData, openAnnData } from '../anndata/h5ad.js';
import { latin1 } from '../binary/bytes.js';
import { listNames } from '../choose.js';
import { type DataOptions, requireApplicable } from '../data-options.js';
import { readLevel7 } from '../matlab/level7.js';
import { genomesOf, openCellRanger } from '../tenx/h5.js';
import type { Unread } from '../unread.js';
import { type Hdf5File, withHdf5 } from './file.js';

function findMatrix(file: Hdf5File, source: ByteSource, options: DataOptions): Unread {
  if (latin1(source.read(0, 6)) === 'MATLAB') {
    requireApplicable(options, 'a MAT-file', ['key', 'sampleAxes']);
    return { read: () => readLevel7(file, options) };
  }
  if (isAnnData(file)) {
    requireApplicable(options, 'an .h5ad file', ['key']);
    return openAnnData(file, options.key);
  }
  if (genomesOf(file).length > 0) {
    requireApplicable(options, 'a 10x .h5 file', ['key', 'featureType', 'featureNames']);
    return openCellRanger(file, options);
  }
  throw new ValidationError(
    `This HDF5 file is not an .h5ad file, a 10x matrix or a MAT-file, and other layouts are not supported. It holds ${
      listNames(file.names('/')) || 'nothing'
    }.`,
  );
}

/** Finds the matrix of one of the formats that are laid out in HDF5, for the length of `use`, which must not wait. */
export function withHdf5Matrix<Result>(
  source: ByteSource,
  options: DataOptions,
  use: (unread: Unread) => Result,
): Promise<Result> {
  return withHdf5(source, (file) => use(findMatrix(file, source, options)));
}
