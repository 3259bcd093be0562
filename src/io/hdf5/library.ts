// The HDF5 library, as h5wasm compiles it. It is one instance that an application may share, so it is left as it was found.
import type * as h5wasm from 'h5wasm';
import { requireRoomForMemory } from '../../backend/make-room.js';
import { messageOf, ValidationError } from '../../core/errors.js';
import type { ByteSource } from '../../host/files.js';
import { damaged, latin1, truncated } from '../binary/bytes.js';
import { isCollection, readCollection } from './global-heap.js';

/** The library's functions and memory. */
export type Library = Awaited<typeof h5wasm.ready>;

/** Calls the library on the open file, and throws where it reports a fault. */
export type Call = <Result>(action: (library: Library, file: bigint) => Result) => Result;

type Transfer = (stream: unknown, heap: Int8Array, offset: number, length: number, position: number) => number;

/** A file or a stream of Emscripten's file system. */
interface Device {
  stream_ops: { read: Transfer; write: Transfer };
  usedBytes: number;
}

interface FileSystem {
  create(path: string): Device;
  unlink(path: string): void;
  getStream(descriptor: number): Device;
}

const MOUNTED_PATH = '/contrastive-pca.h5';
const STANDARD_ERROR = 2;
/** The size that the library's memory may grow to. */
const MOST_BYTES = 2 ** 31;

let hasMemory = false;

/** Loads h5wasm, once. */
export async function loadH5wasm(): Promise<typeof h5wasm> {
  // A load that fails for want of addresses prints, and can't be tried again.
  if (!hasMemory) await requireRoomForMemory(MOST_BYTES, 'Reading an HDF5 file');
  hasMemory = true;
  const { importH5wasm } = await import('./h5wasm.mjs').catch((thrown: { code?: string }) => {
    // The CommonJS build makes a `require` of the line above, which loads an ES module only from Node 20.19 on.
    if (thrown?.code !== 'ERR_REQUIRE_ESM') throw thrown;
    return { importH5wasm: new Function('return import("h5wasm")') as () => Promise<typeof h5wasm> };
  });
  return importH5wasm();
}

/** Loads the library, once. */
export async function loadLibrary(): Promise<Library> {
  return (await loadH5wasm()).ready;
}

/** The library prints a stack of causes, of which the last is the first that it met. */
function faultOf(report: string): ValidationError {
  if (report.includes('truncated file')) return truncated('its HDF5 content');
  const cause = [...report.matchAll(/^ *#\d+: .*?\(\): (.*)$/gm)].at(-1)?.[1] ?? report.trim();
  return damaged(`HDF5 reports "${cause.slice(0, 200)}"`);
}

/**
 * Opens `source` for the length of `use`, which must not wait. The library reads it through a file that holds nothing,
 * so it is never copied whole. Its reports are caught on their way to the console: its other way to report, by throwing
 * through its C code, would leave files open and its stack unwound only in part.
 */
export function withLibrary<Result>(library: Library, source: ByteSource, use: (call: Call) => Result): Result {
  const system = library.FS as unknown as FileSystem;
  let report = '';
  let failure: unknown;

  const mounted = system.create(MOUNTED_PATH);
  mounted.usedBytes = source.size;
  const read: Transfer = (_, heap, offset, length, position) => {
    try {
      const bytes = source.read(position, length);
      // The library loops for ever on a collection with a false size, so each is checked on its way in.
      if (isCollection(bytes)) readCollection(source, position);
      new Uint8Array(heap.buffer).set(bytes, offset);
      return bytes.length;
    } catch (thrown) {
      failure ??= thrown;
      return 0;
    }
  };
  mounted.stream_ops = { ...mounted.stream_ops, read };

  const errors = system.getStream(STANDARD_ERROR);
  const printing = errors.stream_ops;
  const write: Transfer = (_, heap, offset, length) => {
    if (report.length < 2 ** 14) report += latin1(new Uint8Array(heap.buffer, offset, length));
    return length;
  };
  errors.stream_ops = { ...printing, write };

  let file = -1n;
  const call: Call = (action) => {
    try {
      const result = action(library, file);
      if (report === '' && !failure) return result;
    } catch (thrown) {
      if (thrown instanceof ValidationError) failure ??= thrown;
      report ||= messageOf(thrown);
    }
    // Later reports of one call only follow from the first.
    throw failure ?? faultOf(report.split(/^(?=HDF5-DIAG)/m, 1)[0]);
  };
  try {
    call(() => (file = library.open(MOUNTED_PATH, library.H5F_ACC_RDONLY, false, -1, -1)));
    return use(call);
  } finally {
    try {
      if (file >= 0) library.close_file(file);
    } finally {
      errors.stream_ops = printing;
      system.unlink(MOUNTED_PATH);
    }
  }
}
