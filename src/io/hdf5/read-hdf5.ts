import { ValidationError } from '../../core/errors.js';
import type { ByteSource } from '../../host/files.js';
import { isAnnData, readAnnData } from '../anndata/h5ad.js';
import { latin1 } from '../binary/bytes.js';
import { listNames } from '../choose.js';
import { type DataOptions, requireApplicable } from '../data-options.js';
import type { Stored } from '../labelled.js';
import { readLevel7 } from '../matlab/level7.js';
import { genomesOf, readCellRanger } from '../tenx/h5.js';
import { withHdf5 } from './file.js';

/** Reads one of the formats that are laid out in HDF5. */
export function readHdf5(source: ByteSource, options: DataOptions): Promise<Stored> {
  return withHdf5(source, (file) => {
    if (latin1(source.read(0, 6)) === 'MATLAB') {
      requireApplicable(options, 'a MAT-file', ['key', 'sampleAxes']);
      return readLevel7(file, options);
    }
    if (isAnnData(file)) {
      requireApplicable(options, 'an .h5ad file', ['key']);
      return readAnnData(file, options.key);
    }
    if (genomesOf(file).length > 0) {
      requireApplicable(options, 'a 10x .h5 file', ['key', 'featureType', 'featureNames']);
      return readCellRanger(file, options);
    }
    throw new ValidationError(
      `This HDF5 file is not an .h5ad file, a 10x matrix or a MAT-file, and other layouts are not supported. It holds ${
        listNames(file.names('/')) || 'nothing'
      }.`,
    );
  });
}
