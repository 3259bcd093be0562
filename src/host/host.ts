/** A started worker thread or Web Worker. */
export interface Thread {
  post(message: unknown, transfer: ArrayBuffer[]): void;
  /** Whether the thread holds the process open. */
  keepAlive(on: boolean): void;
  terminate(): void;
}

/** What a thread reports to the one that started it. */
export interface ThreadEvents {
  onMessage(message: unknown): void;
  onDeath(reason: string): void;
}

/** All that differs between Node and browsers. current.ts gives one of the two bodies. */
export interface Host {
  cores(): number;
  /** Bytes that typed arrays may take in all. */
  memoryBytes(): number;
  /** Bytes still free for ordinary arrays and objects. */
  freeHeapBytes(): number;
  /** Addresses that threads and WASM memories may still reserve: Infinity, except under `ulimit -v`. */
  spareAddresses(): number;
  /** Of those, what a WASM memory of at most this size takes. */
  wasmReservation(bytes: number): number;
  /** How many more threads have room, if each reserves so many addresses beside its own. */
  roomForThreads(reserving: number): number;
  /** True in a page that can share memory: a new thread runs there only once the event loop has had a turn. */
  readonly startsHelpersAhead: boolean;
  /**
   * Runs `source` in a new thread, or throws if there is no room for it. The script finds `onmessage`, `postMessage`
   * and `close` in the variable `port`. It posts a first message when it has started, and has taken the addresses of `reserving`.
   */
  startThread(source: string, events: ThreadEvents, reserving?: number): Thread;
  /** Resolves once the event loop has had a turn. */
  nextTurn(): Promise<void>;
  /** The bytes at a path, or in a browser at an address. */
  loadAsset(address: string): Promise<Uint8Array<ArrayBuffer>>;
  /** The bytes of a file, a piece at a time. */
  readFile(path: string | URL): AsyncIterable<Uint8Array>;
}
