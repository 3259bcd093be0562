import { ValidationError } from '../../core/errors.js';
import type { FileSource, OpenFile } from '../../host/files.js';
import { files } from '../../host/files.node.js';
import { inFile } from '../encoding/lines.js';

/** What a reading says after `close`. */
export const CLOSED = 'This data has been closed. Call openData again.';

/** A file that is opened for each reading, and must stay as it was first found. Between readings nothing is open. */
export class WatchedFile {
  private readonly inUse = new Set<OpenFile>();
  private isClosed = false;

  constructor(
    private readonly path: string | URL,
    private readonly stamp: string,
  ) {}

  /** Ends the readings that are under way, and refuses further ones. */
  close(): void {
    this.isClosed = true;
    for (const file of this.inUse) file.close();
    this.inUse.clear();
  }

  private requireOpen(): void {
    if (this.isClosed) throw new ValidationError(CLOSED);
  }

  private requireUnchanged(file: OpenFile): void {
    this.requireOpen();
    if (file.stamp() === this.stamp) return;
    throw new ValidationError('The file has changed since it was opened. Call openData again, once it is complete.');
  }

  /** What `read` gives, with the file checked after each item, and its name before any error. */
  async *reading<T>(read: (source: FileSource) => AsyncIterable<T>): AsyncGenerator<T, void> {
    let file: OpenFile | undefined;
    try {
      this.requireOpen();
      const opened = (file = files.open(this.path));
      this.inUse.add(opened);
      this.requireUnchanged(opened);
      const source: FileSource = {
        size: opened.size,
        read: (...range) => (this.requireOpen(), opened.read(...range)),
        readLater: (...range) => (this.requireOpen(), opened.readLater(...range)),
      };
      try {
        for await (const item of read(source)) {
          this.requireUnchanged(opened);
          yield item;
          this.requireOpen();
        }
      } catch (thrown) {
        // What looks like damage may be a change.
        this.requireUnchanged(opened);
        throw thrown;
      }
      this.requireUnchanged(opened);
    } catch (thrown) {
      throw inFile(this.path, thrown);
    } finally {
      if (file && this.inUse.delete(file)) file.close();
    }
  }
}
