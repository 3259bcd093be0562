import type { Metadata } from 'h5wasm';
import { describeValue, ValidationError } from '../../core/errors.js';
import { formatBytes, formatCount, plural } from '../../core/format.js';
import type { ByteSource } from '../../host/files.js';
import { damaged, fieldsOf, truncated, uint64 } from '../binary/bytes.js';
import { MAX_INFLATION } from '../binary/inflate.js';
import { countOf, type NumberType, type StoredArray } from '../binary/numbers.js';
import { runAt } from '../binary/read-ahead.js';
import { requireLabelLengths, requireTextRoom } from '../matrix-limits.js';
import { cellReaderOf, decodeText, fieldOfEach, isPlain, memberOf, numberTypeOf } from './cells.js';
import { type Call, loadLibrary, withLibrary } from './library.js';
import {
  bandsAhead,
  bandsOf,
  type ChunkedDataset,
  FILTERS,
  findValues,
  hasAllChunks,
  hasDefaultLayout,
  TEXT_REFERENCE_BYTES,
  textsOf,
} from './chunks.js';

/** The library's memory never shrinks, so data passes through it in slabs: of this size, or up to a band of chunks. */
const SLAB_BYTES = { usual: 2 ** 22, most: 2 ** 26 };
/** Deflate, shuffle, Fletcher's checksum, SZIP, n-bit and scale-offset are built in. */
const LAST_BUILT_IN_FILTER = 6;
const HEAP_BYTES_PER_TEXT = 64;
const CHARACTERS_BETWEEN_CHECKS = 2 ** 24;
const ADDRESS: NumberType = { kind: 'u', bytes: 8 };

type Described = Metadata & { shape: number[]; filters: number[]; lzf?: ChunkedDataset };

/** An open HDF5 file. Paths start from its root. */
export class Hdf5File {
  constructor(
    private readonly call: Call,
    private readonly source: ByteSource,
  ) {}

  /** What is at a path, if anything. Links to other files are not followed. */
  kindOf(path: string): 'group' | 'dataset' | undefined {
    // The library reports a fault for a path that leads through a dataset.
    const parent = path.slice(0, Math.max(0, path.lastIndexOf('/')));
    if (parent !== '' && this.kindOf(parent) !== 'group') return undefined;
    return this.call((library, file) => {
      const type = library.get_type(file, path);
      return type === library.H5G_GROUP ? 'group' : type === library.H5G_DATASET ? 'dataset' : undefined;
    });
  }

  /** Whether there is a group or a dataset at a path. */
  has(path: string): boolean {
    return this.kindOf(path) !== undefined;
  }

  /** The names in a group, and none where there is no group. */
  names(path: string): string[] {
    return this.kindOf(path) === 'group' ? this.call((library, file) => library.get_names(file, path, false)) : [];
  }

  /** The values of an attribute as text, or undefined without one. */
  attribute(path: string, name: string): string[] | undefined {
    if (!this.call((library, file) => library.get_attribute_names(file, path)).includes(name)) return undefined;
    const metadata = this.call((library, file) => library.get_attribute_metadata(file, path, name));
    const { size, total_size: count } = metadata;
    const read = cellReaderOf(metadata);
    if (count === 0 || !read) return [];
    if (!(size * count <= this.source.size)) throw damaged(`the attribute ${name} is larger than the file`);
    const pointer = this.allocate(size * count);
    try {
      this.call((library, file) => library.get_attribute_data(file, path, name, BigInt(pointer)));
      return this.call((library, file) => {
        const cells = Array.from({ length: count }, (_, i) => read(library.HEAPU8, pointer + i * size));
        if (metadata.vlen) library.reclaim_vlen_memory(file, path, name, BigInt(pointer));
        return cells;
      });
    } finally {
      this.free(pointer);
    }
  }

  /** The names of the fields in a dataset of records, and otherwise none. */
  fields(path: string): string[] {
    return this.describe(path).compound_type?.members.map(({ name }) => name) ?? [];
  }

  /** The extents of a dataset. */
  shapeOf(path: string): number[] {
    return this.describe(path).shape;
  }

  /** Throws unless a dataset of labels has one for each of the `length` rows, or columns, of its matrix. */
  requireLength(path: string, length: number): void {
    const count = countOf(this.describe(path));
    if (count === length) return;
    throw damaged(
      `${describeValue(path)} has ${plural(count, 'value')}, where the matrix needs ${formatCount(length)}`,
    );
  }

  /** Whether a dataset, or one field of its records, holds real numbers. */
  holdsNumbers(path: string, field?: string): boolean {
    const metadata = this.describe(path);
    return numberTypeOf(memberOf(metadata, field) ?? metadata) !== undefined;
  }

  /** A dataset of numbers, or one field of its records, not yet read. A field may itself be an array. */
  array(path: string, field?: string): StoredArray {
    const metadata = this.describe(path);
    const member = memberOf(metadata, field);
    const cell = member?.array_type ?? member ?? metadata;
    const name = describeValue(member ? `${path}/${field}` : path);
    const type = numberTypeOf(cell);
    if (!type) throw new ValidationError(`${name} does not hold real numbers.`);
    if (!member) {
      return {
        name,
        shape: metadata.shape,
        type,
        pieces: () => this.slabs(path, metadata),
        again: this.rereader(path, metadata),
      };
    }
    return {
      name,
      shape: [...metadata.shape, ...(member.array_type?.shape ?? [])],
      // Records are handed over as they are stored.
      type: { ...type, isBigEndian: !cell.littleEndian },
      pieces: () => fieldOfEach(this.slabs(path, metadata), metadata.size, member),
    };
  }

  /** A dataset of references to objects, as their addresses. */
  references(path: string): StoredArray {
    const metadata = this.describe(path);
    if (metadata.ref_type !== 'object') throw damaged(`${describeValue(path)} does not refer to objects`);
    return {
      name: describeValue(path),
      shape: metadata.shape,
      type: ADDRESS,
      pieces: () => this.slabs(path, metadata),
    };
  }

  /** The address of an object's header, which is what a reference to it holds. */
  addressOf(path: string): number {
    const reference = this.call((library, file) => Uint8Array.from(library.create_object_reference(file, path)));
    return uint64(fieldsOf(reference), 0);
  }

  /** The values of a dataset, or of one field of its records, as text. */
  texts(path: string, field?: string): string[] {
    const metadata = this.describe(path);
    const member = memberOf(metadata, field);
    const read = cellReaderOf(member ?? metadata);
    const name = describeValue(member ? `${path}/${field}` : path);
    if (!read) throw new ValidationError(`${name} holds neither text nor real numbers.`);
    const count = countOf(metadata);
    const claim = `${name} claims ${plural(count, 'value')}`;
    requireTextRoom(claim, count * (HEAP_BYTES_PER_TEXT + (member ?? metadata).size));
    const cells: string[] = [];
    let [characters, nextCheck] = [0, CHARACTERS_BETWEEN_CHECKS];
    // Texts of varying length show their size only as they are read, and many may share the same bytes of the file.
    const keep = (cell: string): void => {
      cells.push(cell);
      if ((characters += cell.length) < nextCheck) return;
      requireLabelLengths(name, cells.length, characters);
      requireTextRoom(claim, (characters / cells.length) * (count - cells.length));
      nextCheck += CHARACTERS_BETWEEN_CHECKS;
    };
    if (metadata.lzf && metadata.vlen && count > 0) {
      for (const bytes of textsOf(this.source, metadata.lzf)) keep(decodeText(bytes));
      return cells;
    }
    for (const { buffer, byteOffset, length } of this.slabs(path, metadata)) {
      const heap = new Uint8Array(buffer);
      for (let at = member?.offset ?? 0; at < length; at += metadata.size) keep(read(heap, byteOffset + at));
    }
    return cells;
  }

  private describe(path: string): Described {
    if (this.kindOf(path) !== 'dataset') throw damaged(`it lacks the dataset ${describeValue(path)}`);
    const metadata = this.call((library, file) => library.get_dataset_metadata(file, path));
    if (metadata.virtual_sources) {
      throw new ValidationError(
        `${describeValue(path)} is a virtual dataset, which is not supported. Save a plain copy.`,
      );
    }
    const shape = metadata.shape ?? [0];
    // Chunks that were never written take no room, so small datasets are let through.
    if (!(countOf({ shape }) * metadata.size <= MAX_INFLATION * this.source.size + SLAB_BYTES.most)) {
      throw damaged(`${describeValue(path)} claims ${shape.join(' × ')} values, which is too large for its bytes`);
    }
    const named = this.call((library, file) => library.get_dataset_filters(file, path));
    const described = { ...metadata, shape, filters: named.map(({ id }) => id) };
    const foreign = named.find(({ id }) => id > LAST_BUILT_IN_FILTER);
    if (!foreign) return described;
    const lzf = described.filters.includes(FILTERS.deflate) ? undefined : this.chunksOf(path, described);
    if (lzf) return { ...described, lzf };
    throw new ValidationError(
      `${describeValue(path)} is compressed with ${describeValue(foreign.name || foreign.id)}, which is not supported` +
        `${foreign.id === FILTERS.lzf ? ' in this layout' : ''}. Write the file with compression='gzip', or with none.`,
    );
  }

  /** What reading a dataset's chunks without the library takes, where that can be done. */
  private chunksOf(path: string, metadata: Described): ChunkedDataset | undefined {
    const [{ shape, chunks, size, vlen, filters }, address] = [metadata, this.addressOf(path)];
    const isKnown = filters.every(
      (id, at) => id === FILTERS.lzf || id === FILTERS.shuffle || (id === FILTERS.deflate && at === filters.length - 1),
    );
    if (!isKnown || !isPlain(metadata) || !chunks?.every(Boolean) || shape.length > 2) return undefined;
    if (!hasDefaultLayout(this.source, address)) return undefined;
    return { path, address, shape, chunks, size: vlen ? TEXT_REFERENCE_BYTES : size, filters };
  }

  /** How a dataset is read from a new opening of the file: directly where its layout is known, and else by the library. */
  private rereader(path: string, metadata: Described): StoredArray['again'] {
    const [address, chunked, length] = [
      this.addressOf(path),
      this.chunksOf(path, metadata),
      countOf(metadata) * metadata.size,
    ];
    const isSimple = isPlain(metadata) && hasDefaultLayout(this.source, address);
    return async function* (source) {
      const start = isSimple ? findValues(source, address, 'run') : undefined;
      if (start !== undefined) return yield* runAt(source, start, length);
      if (chunked && (metadata.lzf || hasAllChunks(source, chunked))) return yield* bandsAhead(source, chunked);
      // The library can't stay open while others run.
      for (let done = 0; done < length;) {
        const slab = await withHdf5(source, (file) => file.slabAt(path, metadata, (done / length) * metadata.shape[0]));
        done += slab.length;
        yield slab;
      }
    };
  }

  /** A copy of the slab that starts at a line. */
  private slabAt(path: string, metadata: Described, line: number): Uint8Array {
    for (const slab of this.slabs(path, metadata, Math.round(line))) return slab.slice();
    throw truncated(describeValue(path));
  }

  /** A dataset's bytes as views of the library's memory, cut along its first dimension where its chunks are. */
  private *slabs(path: string, metadata: Described, from: number = 0): Generator<Uint8Array> {
    const { shape, size, chunks } = metadata;
    if (countOf(metadata) === 0) return;
    if (metadata.lzf) return yield* bandsOf(this.source, metadata.lzf);
    const [lines = 1, ...rest] = shape;
    const lineBytes = size * countOf({ shape: rest });
    const band = Math.max(1, Math.min(chunks?.[0] ?? 1, Math.floor(SLAB_BYTES.most / lineBytes)));
    const step = Math.min(lines, band * Math.ceil(SLAB_BYTES.usual / (band * lineBytes)));
    const hasTexts = metadata.vlen || metadata.compound_type?.members.some(({ vlen }) => vlen);
    const pointer = this.allocate(step * lineBytes);
    try {
      for (let first = from; first < lines; first += step) {
        const taken = Math.min(step, lines - first);
        const [count, start, strides] = [
          [taken, ...rest],
          [first, ...rest.map(() => 0)],
          [1, ...rest.map(() => 1)],
        ].map((list) => list.map(BigInt));
        const heap = this.call((library, file) => {
          library.get_dataset_data(file, path, shape.length > 0 ? count : null, start, strides, BigInt(pointer));
          return library.HEAPU8;
        });
        yield heap.subarray(pointer, pointer + taken * lineBytes);
        if (hasTexts) {
          this.call((library, file) => library.reclaim_vlen_memory_count(file, path, '', BigInt(pointer), count));
        }
      }
    } finally {
      this.free(pointer);
    }
  }

  private allocate(bytes: number): number {
    const pointer = bytes < 2 ** 30 ? this.call((library) => library._malloc(bytes)) : 0;
    if (pointer === 0) throw new ValidationError(`A row of ${formatBytes(bytes)} is too large for the HDF5 library.`);
    return pointer;
  }

  private free(pointer: number): void {
    this.call((library) => library._free(pointer));
  }
}

/** Opens an HDF5 file for the length of `use`, which must not wait. */
export async function withHdf5<Result>(source: ByteSource, use: (file: Hdf5File) => Result): Promise<Result> {
  return withLibrary(await loadLibrary(), source, (call) => use(new Hdf5File(call, source)));
}
