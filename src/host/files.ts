/** Bytes that can be read in any order: a file, or bytes in memory. */
export interface ByteSource {
  readonly size: number;
  /** The bytes from `start`, fewer than `length` at the end. They may be the source's own, so are never written to. */
  read(start: number, length: number): Uint8Array;
}

/** A source whose bytes another thread can fetch. */
export interface FileSource extends ByteSource {
  /** Fills `room` with the bytes from `start`. What it gives is shorter if the file ends first. */
  readLater(start: number, room: Uint8Array): Promise<Uint8Array>;
}

/** A file that is open for reading. */
export interface OpenFile extends FileSource {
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
