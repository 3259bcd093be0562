import { closeSync, fstatSync, openSync, read, readSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { constants, inflate } from 'node:zlib';
import type { Files } from './files.js';

/** Node reads less than 2 GB in one call. */
const MOST_IN_ONE_READ = 2 ** 30;

/** The file system under Node. */
export const files: Files = {
  async kindOf(path) {
    const stats = await stat(path);
    return stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : 'stream';
  },
  open(path) {
    const descriptor = openSync(path, 'r');
    const { size } = fstatSync(descriptor);
    return {
      size,
      read(start, length) {
        const bytes = new Uint8Array(Math.max(0, Math.min(length, size - start)));
        let filled = 0;
        while (filled < bytes.length) {
          const count = readSync(
            descriptor,
            bytes,
            filled,
            Math.min(MOST_IN_ONE_READ, bytes.length - filled),
            start + filled,
          );
          if (count === 0) break;
          filled += count;
        }
        return bytes.subarray(0, filled);
      },
      async readLater(start, room) {
        let filled = 0;
        for (let count = 1; count > 0 && filled < room.length; filled += count) {
          const length = Math.min(MOST_IN_ONE_READ, room.length - filled);
          count = (await promisify(read)(descriptor, room, filled, length, start + filled)).bytesRead;
        }
        return room.subarray(0, filled);
      },
      stamp() {
        const now = fstatSync(descriptor, { bigint: true });
        return [now.ino, now.size, now.mtimeNs, now.ctimeNs].join();
      },
      close: () => closeSync(descriptor),
    };
  },
  // With a byte to spare, the result is one buffer, which zlib need not copy.
  inflate: (packed, length) =>
    promisify(inflate)(packed, { chunkSize: Math.max(constants.Z_MIN_CHUNK, length + 1), maxOutputLength: length }),
  async list(folder) {
    const root = typeof folder === 'string' ? folder : fileURLToPath(folder);
    const entries = await readdir(root, { withFileTypes: true });
    return entries
      .map((entry) => ({ name: entry.name, path: join(root, entry.name), isFolder: entry.isDirectory() }))
      .sort((a, b) => (a.name < b.name ? -1 : 1));
  },
};
