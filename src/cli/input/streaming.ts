// Whether a file is read once and held, or read again for each pass.
import { statSync } from 'node:fs';
import { files } from '../../host/files.node.js';
import { detectFormat, type Format } from '../../io/detect-format.js';

/** The size from which a file stays on disk. Text must be parsed anew for each pass, so it is held for longer. */
export const STREAMED_BYTES: Partial<Record<Format, number>> = { hdf5: 2 ** 25, npy: 2 ** 25, text: 2 ** 29 };
/** About how much gzip shrinks a table. */
const GZIP_RATIO = 4;

/** Whether to open a file instead of reading it. */
export function isStreamed(path: string): boolean {
  if (!statSync(path).isFile()) return false;
  const file = files.open(path);
  try {
    const { format, isGzipped } = detectFormat(file);
    return file.size * (isGzipped ? GZIP_RATIO : 1) >= (STREAMED_BYTES[format] ?? Infinity);
  } catch {
    // The reader reports the same fault, with the file's name.
    return false;
  } finally {
    file.close();
  }
}
