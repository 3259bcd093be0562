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
 * A copy of plain data whose typed arrays are fresh and can be transferred. Posting a typed array as it is would clone
 * the whole buffer behind it, and transferring it would take it from its owner.
 */
export function detachable<T>(message: T): [T, ArrayBuffer[]] {
  const buffers: ArrayBuffer[] = [];
  const copy = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map(copy);
    if (!ArrayBuffer.isView(value))
      return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, copy(field)]));
    const fresh = (value as Float64Array).slice();
    buffers.push(fresh.buffer);
    return fresh;
  };
  return [copy(message) as T, buffers];
}
