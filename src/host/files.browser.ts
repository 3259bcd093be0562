import { ValidationError } from '../core/errors.js';
import type { Files } from './files.js';

function refuse(): never {
  throw new ValidationError('Reading by a path needs Node. In a browser, pass readData the bytes, a File or a Blob.');
}

/** Browsers have no paths. */
export const files: Files = { kindOf: refuse, open: refuse, inflate: refuse, list: refuse };
