import { describeValue, ValidationError } from '../core/errors.js';
import { requireMemory } from '../core/limits.js';
import { host } from '../host/current.js';
import type { ByteSource } from '../host/files.js';
import { files } from '../host/files.node.js';
import { gather, sourceOf } from './binary/bytes.js';
import { inFile, pathRule } from './encoding/lines.js';

/** A file as users give it. A path or a URL needs Node. */
export type Source = string | URL | Uint8Array | ArrayBuffer | Blob;

async function bytesOf(owner: string, source: unknown): Promise<Uint8Array> {
  // The tag, unlike instanceof, also holds for bytes from another realm.
  const tag = Object.prototype.toString.call(source).slice(8, -1);
  if (tag === 'Uint8Array') return source as Uint8Array;
  if (tag === 'ArrayBuffer') return new Uint8Array(source as ArrayBuffer);
  if (tag === 'Blob' || tag === 'File') {
    requireMemory((source as Blob).size, 'Holding the file', 'Read it by its path, in Node.');
    return new Uint8Array(await (source as Blob).arrayBuffer());
  }
  throw new ValidationError(
    `${owner} takes a path, a file URL, a Uint8Array, an ArrayBuffer or a Blob; got ${describeValue(source)}. ` +
      'For a Response, pass await response.blob().',
  );
}

/**
 * Opens a source for the length of `read`, and puts the file's name before its errors. `read` also gets the path where
 * the file can be read again by it. `owner` is the function that was called.
 */
export async function withSource<Result>(
  owner: string,
  source: Source,
  read: (bytes: ByteSource, path?: string | URL) => Promise<Result>,
  readFolder?: (path: string | URL) => Promise<Result>,
): Promise<Result> {
  if (!pathRule.accepts(source)) return read(sourceOf(await bytesOf(owner, source)));
  const path = source as string | URL;
  try {
    const kind = await files.kindOf(path);
    if (kind === 'stream') return await read(sourceOf(await gather(host.readFile(path))));
    if (kind === 'folder') {
      if (!readFolder) throw new ValidationError('This is a folder. Name a file in it.');
      return await readFolder(path);
    }
    const file = files.open(path);
    try {
      return await read(file, path);
    } finally {
      file.close();
    }
  } catch (thrown) {
    const isNamed = thrown instanceof ValidationError && thrown.message.startsWith(`${String(path)}: `);
    throw isNamed ? thrown : inFile(path, thrown);
  }
}
