/** Bytes that can be read in any order: a file, or bytes in memory. */
export interface ByteSource {
  readonly size: number;
  /**
   * The bytes from `start`, fewer than `length` at the end. They may be the source's own, so are never written to.
   * A file puts them into any `room`, which must be long enough.
   */
  read(start: number, length: number, room?: Uint8Array): Uint8Array;
}

/** A file that is open for reading. */
export interface OpenFile extends ByteSource {
  /** A text that changes whenever the file does. */
  stamp(): string;
  close(): void;
}

/** The file system, where there is one. files.node.ts and files.browser.ts are its two bodies. */
export interface Files {
  /** A stream, such as a pipe, can be read only once and in order. */
  kindOf(path: string | URL): Promise<'file' | 'folder' | 'stream'>;
  open(path: string | URL): OpenFile;
  /** Inflates a zlib stream of at most `length` bytes, on another thread. */
  inflate(packed: Uint8Array, length: number): Promise<Uint8Array>;
  /** What a folder holds, by name. */
  list(folder: string | URL): Promise<{ name: string; path: string; isFolder: boolean }[]>;
}
