// Datasets that are read without the library: for LZF, which it lacks, and for speed. It hands over no packed chunks, so
// they are found here, in the layout that h5py writes by default: object headers and B-trees of version 1.
import { describeValue } from '../../core/errors.js';
import type { ByteSource, FileSource } from '../../host/files.js';
import { files } from '../../host/files.node.js';
import { damaged, fieldsAt, fieldsOf, latin1, uint64 } from '../binary/bytes.js';
import { readAhead } from '../binary/read-ahead.js';
import { readCollection } from './global-heap.js';
import { expand } from './lzf.js';

/** The filters that can be undone here. */
export const FILTERS = { deflate: 1, shuffle: 2, lzf: 32000 };
/** A text of varying length is stored as its length, its collection's address, and its index there. */
export const TEXT_REFERENCE_BYTES = 16;

const MESSAGES = { layout: 8, continuation: 16 };
/** Version 3 of the layout message with each class, and where the address stands in it. */
const LAYOUTS = { run: { code: 0x0301, offset: 10 }, tree: { code: 0x0302, offset: 11 } };
const INDEX = 'an index of chunks';
const MAX_HEADER_BLOCKS = 1000;

/** A dataset of one or two dimensions. */
export interface ChunkedDataset {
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

/** From the layout message of an object header: the address of a run of values, or of a tree of chunks, if it has that. */
export function findValues(source: ByteSource, address: number, kind: keyof typeof LAYOUTS): number | undefined {
  const { code, offset } = LAYOUTS[kind];
  const blocks = [[address + 16, fieldsAt(source, address, 16, INDEX).getUint32(8, true)]];
  for (let i = 0; i < Math.min(blocks.length, MAX_HEADER_BLOCKS); i++) {
    const block = fieldsAt(source, blocks[i][0], blocks[i][1], INDEX);
    for (let at = 0; at + 24 <= block.byteLength; at += 8 + block.getUint16(at + 2, true)) {
      const type = block.getUint16(at, true);
      if (type === MESSAGES.continuation) blocks.push([uint64(block, at + 8), uint64(block, at + 16)]);
      if (type !== MESSAGES.layout || block.getUint16(at + 8) !== code) continue;
      // A dataset that was never written has the address with all bits set.
      return block.getBigInt64(at + offset, true) < 0 ? undefined : uint64(block, at + offset);
    }
  }
  return undefined;
}

/** The chunks, by the position of their first value. */
function listChunks(source: ByteSource, dataset: ChunkedDataset): Map<string, Chunk> {
  const keyBytes = 16 + 8 * dataset.shape.length;
  const chunks = new Map<string, Chunk>();
  // A set visits each node once, even if damage has made a circle of them.
  const nodes = new Set([findValues(source, dataset.address, 'tree') ?? []].flat());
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

/** Shuffling puts the first bytes of all values together, then the second. */
function unshuffle(shuffled: Uint8Array, size: number): Uint8Array {
  const plain = new Uint8Array(shuffled.length);
  for (let byte = 0, from = 0; byte < size; byte++) {
    for (let to = byte; to < plain.length; to += size) plain[to] = shuffled[from++];
  }
  return plain;
}

/** The corner of each chunk, band after band. */
function* cornersOf({
  shape: [rows, cols = 1],
  chunks: [height, width = 1],
}: ChunkedDataset): Generator<[number, number]> {
  for (let top = 0; top < rows; top += height) for (let left = 0; left < cols; left += width) yield [top, left];
}

const chunkBytes = ({ chunks: [height, width = 1], size }: ChunkedDataset): number => height * width * size;

const hasFilter = ({ filters }: ChunkedDataset, { skipped }: Chunk, id: number): boolean =>
  filters.includes(id) && !((skipped >> filters.indexOf(id)) & 1);

/** Undoes every filter but deflate. No bytes stand for a chunk that is missing or could not be inflated. */
function unpack(dataset: ChunkedDataset, chunk: Chunk | undefined, packed: Uint8Array | undefined): Uint8Array {
  const [{ filters, size, path }, length] = [dataset, chunkBytes(dataset)];
  let bytes = packed;
  for (let i = filters.length - 1; i >= 0 && chunk && bytes; i--) {
    if ((chunk.skipped >> i) & 1 || filters[i] === FILTERS.deflate) continue;
    bytes = filters[i] === FILTERS.lzf ? expand(bytes, length) : unshuffle(bytes, size);
  }
  if (bytes?.length !== length) throw damaged(`a chunk of ${describeValue(path)} is missing, or can't be unpacked`);
  return bytes;
}

/** Takes the chunks in the order of their corners, and gives each band once it is whole, in memory that it uses again. */
function bandJoiner(dataset: ChunkedDataset): (corner: number[], chunk: Uint8Array) => Uint8Array | null {
  const [{ size }, [rows, cols = 1], [height, width = 1]] = [dataset, dataset.shape, dataset.chunks];
  let band: Uint8Array | undefined;
  return ([top, left], chunk) => {
    const [lines, used] = [Math.min(height, rows - top), Math.min(width, cols - left) * size];
    if (width === cols) return chunk.subarray(0, lines * used);
    band ??= new Uint8Array(lines * cols * size);
    for (let i = 0; i < lines; i++) {
      band.set(chunk.subarray(i * width * size, i * width * size + used), (i * cols + left) * size);
    }
    return left + width >= cols ? band.subarray(0, lines * cols * size) : null;
  };
}

/** Whether every chunk has been written. The library fills in those that have not. */
export function hasAllChunks(source: ByteSource, dataset: ChunkedDataset): boolean {
  const chunks = listChunks(source, dataset);
  for (const corner of cornersOf(dataset)) if (!chunks.has(corner.join())) return false;
  return true;
}

/** The bytes of a dataset that is not gzipped, a band of chunks at a time. */
export function* bandsOf(source: ByteSource, dataset: ChunkedDataset): Generator<Uint8Array> {
  const [chunks, join] = [listChunks(source, dataset), bandJoiner(dataset)];
  for (const corner of cornersOf(dataset)) {
    const chunk = chunks.get(corner.join());
    const band = join(corner, unpack(dataset, chunk, chunk && source.read(chunk.address, chunk.length)));
    if (band) yield band;
  }
}

/** As `bandsOf`, also where the last filter is deflate. Other threads read and inflate the chunks that come next. */
export async function* bandsAhead(source: FileSource, dataset: ChunkedDataset): AsyncGenerator<Uint8Array> {
  const [chunks, join, corners] = [listChunks(source, dataset), bandJoiner(dataset), [...cornersOf(dataset)]];
  const pieces = readAhead(corners.length, chunkBytes(dataset), async (index, room) => {
    const [corner, chunk] = [corners[index], chunks.get(corners[index].join())];
    if (!chunk || chunk.address + chunk.length > source.size) return { corner };
    const packed = await source.readLater(chunk.address, room(chunk.length));
    if (!hasFilter(dataset, chunk, FILTERS.deflate)) return { corner, chunk, bytes: packed };
    return { corner, chunk, bytes: await files.inflate(packed, chunkBytes(dataset)).catch(() => undefined) };
  });
  for await (const { corner, chunk, bytes } of pieces) {
    const band = join(corner, unpack(dataset, chunk, bytes));
    if (band) yield band;
  }
}

/** The bytes of each text in a dataset of texts of varying length. */
export function* textsOf(source: ByteSource, dataset: ChunkedDataset): Generator<Uint8Array> {
  const collections = new Map<number, Map<number, Uint8Array>>();
  for (const band of bandsOf(source, dataset)) {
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
