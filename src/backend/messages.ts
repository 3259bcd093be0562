// What passes between the main thread and a worker.
import type { Invitation } from '../blas/board.js';

/** A worker's first message. */
export interface Setup {
  /** The size that its WASM memory may grow to, or 0 to do without. */
  memoryCeiling: number;
}

/** Asks for one run of a task. `shared` comes only with a worker's first item of a batch. */
export interface Request {
  task: string;
  shared?: unknown;
  item: unknown;
  /** The most threads that its kernels may use. */
  threads: number;
}

/** Tells a worker to let go of its batch, and with `memory` of a large WASM heap too. */
export interface Release {
  release: 'batch' | 'memory';
}

/** What a worker says in the middle of a task: how far a long kernel has come, or that it could use a helper. */
export type Notice = { share: number } | { invitation: Invitation };

/** A worker's answer. That to its set-up has no fields. */
export interface Reply {
  result?: unknown;
  error?: { name: string; message: string };
  /** The memory of the item, which the worker is done with. */
  spent?: ArrayBuffer[];
}

/** Entries that are copied between two pauses. */
const PIECE = 2 ** 20;

const spare = new WeakSet<object>();

/** Marks a typed array that nobody else needs, so that a message may take its memory instead of a copy. */
export function giveAway(array: Float64Array): void {
  spare.add(array);
}

function mapArrays(value: unknown, change: (array: Float64Array | Int32Array) => unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (ArrayBuffer.isView(value)) return change(value as Float64Array);
  if (Array.isArray(value)) return value.map((entry) => mapArrays(entry, change));
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, mapArrays(field, change)]));
}

const isShared = ({ buffer }: ArrayBufferView): boolean => buffer[Symbol.toStringTag] === 'SharedArrayBuffer';

function copyInto(buffer: ArrayBufferLike, array: Float64Array | Int32Array): Float64Array {
  const copy = new (array.constructor as Float64ArrayConstructor)(buffer, 0, array.length);
  copy.set(array);
  return copy;
}

/**
 * Plain data, ready to be sent: `once`, as copies that the message takes over; or else in memory that all workers can
 * read, where the platform has such memory. It copies a piece at a time, since the data can be large.
 */
export function* sendable<T>(data: T, once: boolean): Generator<undefined, T> {
  if (!once && typeof SharedArrayBuffer === 'undefined') return data;
  const copies = new Map<Float64Array | Int32Array, Float64Array>();
  const result = mapArrays(data, (array) => {
    const allocate = (): Float64Array =>
      new (array.constructor as Float64ArrayConstructor)(
        new (once ? ArrayBuffer : SharedArrayBuffer)(array.byteLength),
      );
    const copy = copies.get(array) ?? allocate();
    copies.set(array, copy);
    giveAway(copy);
    return copy;
  });
  for (const [array, copy] of copies) {
    for (let at = 0; at < array.length; at += PIECE) {
      copy.set(array.subarray(at, at + PIECE), at);
      yield;
    }
  }
  return result as T;
}

/** The buffers behind plain data, other than shared ones. */
export function buffersOf(data: unknown): ArrayBuffer[] {
  const buffers = new Set<ArrayBuffer>();
  mapArrays(data, (array) => isShared(array) || buffers.add(array.buffer as ArrayBuffer));
  return [...buffers];
}

/**
 * Frees the large buffers behind plain data now. An idle worker collects no garbage, but a message that nobody can
 * receive is dropped with all that it was given.
 */
export function discard(data: unknown): void {
  const large = buffersOf(data).filter(({ byteLength }) => byteLength > 8 * PIECE);
  if (large.length === 0) return;
  const { port1, port2 } = new MessageChannel();
  port1.postMessage(null, large);
  port1.close();
  port2.close();
}

/**
 * Plain data whose buffers can be transferred. Posting a typed array as it is would clone the whole buffer behind it,
 * and transferring it would take it from its owner; so each is copied, unless it is shared or spare. The copies take
 * buffers of about their size out of `spent`, since fresh memory costs more than the copying does.
 */
export function detachable<T>(message: T, spent: ArrayBuffer[]): T {
  return mapArrays(message, (array) => {
    if (isShared(array) || spare.has(array)) return array;
    const at = spent.findIndex(
      ({ byteLength }) => byteLength >= array.byteLength && byteLength <= 2 * array.byteLength,
    );
    return at < 0 ? array.slice() : copyInto(spent.splice(at, 1)[0], array);
  }) as T;
}
