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

/**
 * Plain data in a form whose typed arrays can all be transferred. Posting a typed array as it is would clone the whole
 * buffer behind it, and transferring it would take it from its owner; so each is copied, unless `isSpare` says that
 * nobody else needs it.
 */
export function detachable<T>(message: T, isSpare: boolean = false): [T, ArrayBuffer[]] {
  const buffers = new Set<ArrayBuffer>();
  const copy = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map(copy);
    if (!ArrayBuffer.isView(value))
      return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, copy(field)]));
    const own = isSpare ? value : (value as Float64Array).slice();
    buffers.add(own.buffer as ArrayBuffer);
    return own;
  };
  return [copy(message) as T, [...buffers]];
}
