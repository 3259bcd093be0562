// What passes between the main thread and a worker.

/** Asks for one run of a task. `shared` comes only with a worker's first item of a batch. */
export interface Request {
  task: string;
  shared?: unknown;
  item: unknown;
}

/** Tells a worker to let go of its batch, and with `memory` of a large WASM heap too. */
export interface Release {
  release: 'batch' | 'memory';
}

/** A worker's answer. Its first message, with neither field, says that it has started. */
export interface Reply {
  result?: unknown;
  error?: { name: string; message: string };
}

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

/** Plain data with its typed arrays in memory that all workers can read, where the platform has such memory. */
export function shareable<T>(data: T): T {
  if (typeof SharedArrayBuffer === 'undefined') return data;
  return mapArrays(data, (array) => {
    const copy = new (array.constructor as Float64ArrayConstructor)(new SharedArrayBuffer(array.byteLength));
    copy.set(array);
    return copy;
  }) as T;
}

/**
 * Plain data ready to post, and the buffers to transfer with it. Posting a typed array as it is would clone the whole
 * buffer behind it, and transferring it would take it from its owner; so each is copied, unless it is shared or spare.
 */
export function detachable<T>(message: T, isAllSpare: boolean = false): [T, ArrayBuffer[]] {
  const buffers = new Set<ArrayBuffer>();
  const ready = mapArrays(message, (array) => {
    if (isShared(array)) return array;
    const own = isAllSpare || spare.has(array) ? array : array.slice();
    buffers.add(own.buffer as ArrayBuffer);
    return own;
  });
  return [ready as T, [...buffers]];
}
