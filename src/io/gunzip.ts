import { ValidationError } from '../core/errors.js';
import { Inflater } from './binary/inflate.js';

/** Inflates gzip a piece at a time. Takes many members, as bgzip writes. */
export class Gunzip {
  private readonly member = new Inflater('gzip');

  /** What `bytes` inflate to. */
  *push(bytes: Uint8Array): Generator<Uint8Array> {
    for (let rest = bytes; rest.length > 0;) {
      // Block devices and some archivers pad with zeros.
      const start = this.member.isEnded ? rest.findIndex(Boolean) : 0;
      if (start < 0) return;
      rest = yield* this.member.push(rest.subarray(start));
    }
  }

  /** Throws unless the input stopped where a member does. */
  end(): void {
    if (!this.member.isEnded) {
      throw new ValidationError('The gzip data is truncated or damaged. Copy or download the file again.');
    }
  }
}
