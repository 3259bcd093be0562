// Datasets under h5py's LZF filter, one of anndata's two, which h5wasm lacks. The library hands over no packed chunks,
// so they are found here, in the layout that h5py writes by default: object headers and B-trees of version 1.
import { describeValue } from '../../core/errors.js';
import type { ByteSource } from '../../host/files.js';
import { damaged, fieldsAt, fieldsOf, latin1, uint64 } from '../binary/bytes.js';
import { readCollection } from './global-heap.js';

/** The filters that can be undone here. */
export const FILTERS = { shuffle: 2, lzf: 32000 };
/** A text of varying length is stored as its length, its collection's address, and its index there. */
export const TEXT_REFERENCE_BYTES = 16;

const MESSAGES = { layout: 8, continuation: 16 };
const INDEX = 'an index of chunks';
const MAX_HEADER_BLOCKS = 1000;
/** LZF can't shrink anything further than this: 264 bytes to three. */
const MAX_EXPANSION = 88;

/** A dataset of one or two dimensions. */
export interface LzfDataset {
  path: string;
  /** Where its object header is. */
  address: number;
  shape: number[];
  chunks: number[];
  /** The bytes of one value in the file. */
  size: number;
  /** In the order in which they were applied. */
  filters: number[];
}

interface Chunk {
  address: number;
  length: number;
  /** A bit for each filter that was left out, as LZF is where it gains nothing. */
  skipped: number;
}

/** Whether the file and the object at `address` have the versions, and the 8-byte addresses, that are known here. */
export function hasDefaultLayout(source: ByteSource, address: number): boolean {
  const start = latin1(source.read(0, 15));
  return (
    start.startsWith('\x89HDF') && start[8] <= '\x01' && start.endsWith('\x08\x08') && source.read(address, 1)[0] === 1
  );
}

/** The address of the tree of chunks, from the layout message of an object header. */
function findTree(source: ByteSource, { address, path }: LzfDataset): number {
  const blocks = [[address + 16, fieldsAt(source, address, 16, INDEX).getUint32(8, true)]];
  for (let i = 0; i < Math.min(blocks.length, MAX_HEADER_BLOCKS); i++) {
    const block = fieldsAt(source, blocks[i][0], blocks[i][1], INDEX);
    for (let at = 0; at + 24 <= block.byteLength; at += 8 + block.getUint16(at + 2, true)) {
      const type = block.getUint16(at, true);
      if (type === MESSAGES.continuation) blocks.push([uint64(block, at + 8), uint64(block, at + 16)]);
      // Version 3 of the message, and class 2, chunked.
      if (type === MESSAGES.layout && block.getUint16(at + 8) === 0x0302) return uint64(block, at + 11);
    }
  }
  throw damaged(`${describeValue(path)} has no index of its chunks`);
}

/** The chunks, by the position of their first value. */
function listChunks(source: ByteSource, dataset: LzfDataset): Map<string, Chunk> {
  const keyBytes = 16 + 8 * dataset.shape.length;
  const chunks = new Map<string, Chunk>();
  // A set visits each node once, even if damage has made a circle of them.
  const nodes = new Set([findTree(source, dataset)]);
  for (const node of nodes) {
    const head = fieldsAt(source, node, 8, INDEX);
    if (head.getUint32(0) !== 0x54524545) throw damaged(`the index of ${describeValue(dataset.path)} is no tree`);
    const entries = fieldsAt(source, node + 24, head.getUint16(6, true) * (keyBytes + 8), INDEX);
    for (let at = 0; at < entries.byteLength; at += keyBytes + 8) {
      const address = uint64(entries, at + keyBytes);
      const corner = [uint64(entries, at + 8), dataset.shape.length > 1 ? uint64(entries, at + 16) : 0];
      if (head.getUint8(5) > 0) nodes.add(address);
      else {
        chunks.set(corner.join(), {
          address,
          length: entries.getUint32(at, true),
          skipped: entries.getUint32(at + 4, true),
        });
      }
    }
  }
  return chunks;
}

/** LZF is runs of literal bytes, and copies of what came before. Undefined unless `packed` makes exactly `length` bytes. */
function expand(packed: Uint8Array, length: number): Uint8Array | undefined {
  if (length > MAX_EXPANSION * packed.length) return undefined;
  const plain = new Uint8Array(length);
  let [from, to] = [0, 0];
  while (from < packed.length && to < length) {
    const control = packed[from++];
    if (control < 32) {
      for (let left = control; left >= 0; left--) plain[to++] = packed[from++];
      continue;
    }
    const count = 2 + (control >> 5 === 7 ? 7 + packed[from++] : control >> 5);
    const back = 1 + ((control & 31) << 8) + packed[from++];
    if (back > to) return undefined;
    for (const end = to + count; to < end; to++) plain[to] = plain[to - back];
  }
  return from === packed.length && to === length ? plain : undefined;
}

/** Shuffling puts the first bytes of all values together, then the second. */
function unshuffle(shuffled: Uint8Array, size: number): Uint8Array {
  const plain = new Uint8Array(shuffled.length);
  for (let byte = 0, from = 0; byte < size; byte++) {
    for (let to = byte; to < plain.length; to += size) plain[to] = shuffled[from++];
  }
  return plain;
}

function unpack(
  source: ByteSource,
  { filters, size, path }: LzfDataset,
  chunk: Chunk | undefined,
  length: number,
): Uint8Array {
  let bytes = chunk && source.read(chunk.address, chunk.length);
  for (let i = filters.length - 1; i >= 0 && chunk && bytes; i--) {
    if ((chunk.skipped >> i) & 1) continue;
    bytes = filters[i] === FILTERS.lzf ? expand(bytes, length) : unshuffle(bytes, size);
  }
  if (bytes?.length !== length) throw damaged(`a chunk of ${describeValue(path)} is missing, or can't be unpacked`);
  return bytes;
}

/** The dataset's bytes, a band of chunks at a time. */
export function* lzfBands(source: ByteSource, dataset: LzfDataset): Generator<Uint8Array> {
  const { size } = dataset;
  const [[rows, cols = 1], [height, width = 1]] = [dataset.shape, dataset.chunks];
  const chunks = listChunks(source, dataset);
  const chunkAt = (top: number, left: number): Uint8Array =>
    unpack(source, dataset, chunks.get(`${top},${left}`), height * width * size);
  for (let top = 0; top < rows; top += height) {
    const lines = Math.min(height, rows - top);
    if (width === cols) {
      yield chunkAt(top, 0).subarray(0, lines * cols * size);
      continue;
    }
    const band = new Uint8Array(lines * cols * size);
    for (let left = 0; left < cols; left += width) {
      const [chunk, used] = [chunkAt(top, left), Math.min(width, cols - left) * size];
      for (let i = 0; i < lines; i++) {
        band.set(chunk.subarray(i * width * size, i * width * size + used), (i * cols + left) * size);
      }
    }
    yield band;
  }
}

/** The bytes of each text in a dataset of texts of varying length. */
export function* lzfTexts(source: ByteSource, dataset: LzfDataset): Generator<Uint8Array> {
  const collections = new Map<number, Map<number, Uint8Array>>();
  for (const band of lzfBands(source, dataset)) {
    const fields = fieldsOf(band);
    for (let at = 0; at < band.length; at += TEXT_REFERENCE_BYTES) {
      const [length, address] = [fields.getUint32(at, true), uint64(fields, at + 4)];
      if (length > 0 && !collections.has(address)) collections.set(address, readCollection(source, address));
      const text = length === 0 ? new Uint8Array() : collections.get(address)?.get(fields.getUint32(at + 12, true));
      if (text?.length !== length) throw damaged(`a text of ${describeValue(dataset.path)} is missing`);
      yield text;
    }
  }
}
