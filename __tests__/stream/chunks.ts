import { Random } from '../../src/core/random.js';
import { SIZES } from '../../src/stream/sizes.js';
import { toCsr } from '../support/data.js';

/** Makes small data take the route of large data: several chunks to a block, several blocks, and moments. */
export function withSmallSizes() {
  const usual = { ...SIZES };
  beforeAll(() => void Object.assign(SIZES, { chunk: 150, block: 400, largestBlock: 900, loaded: 0 }));
  afterAll(() => void Object.assign(SIZES, usual));
}

/** Counts, a third of them not 0, with a few large ones. */
export function counts(rows, cols, seed) {
  const random = new Random(seed);
  const cell = (j) => (random.below(3) > 0 && j > 0 ? 0 : 1 + random.below(2 + ((j * seed) % 23)));
  return Array.from({ length: rows }, () => Array.from({ length: cols }, (_, j) => cell(j)));
}

/** An application's data in chunks, which counts its readings. */
export function inChunks(rows, size, { isSparse = false, ...more } = {}) {
  const data = {
    shape: [rows.length, rows[0].length],
    started: 0,
    ended: 0,
    async *chunks() {
      data.started++;
      try {
        for (let at = 0; at < rows.length; at += size) {
          yield isSparse ? toCsr(rows.slice(at, at + size)) : rows.slice(at, at + size);
        }
      } finally {
        data.ended++;
      }
    },
    ...more,
  };
  return data;
}
