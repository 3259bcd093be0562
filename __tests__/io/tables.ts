import type { Table } from '../../src/io/index.js';

/** A table with its numbers as rows of plain arrays, for comparing. */
export function plain({ data, shape: [rows, cols], ...names }: Table) {
  expect(data).toHaveLength(rows * cols);
  return {
    rows: Array.from({ length: rows }, (_, i) => Array.from(data.subarray(i * cols, (i + 1) * cols))),
    ...names,
  };
}

/** Matches a ValidationError with such a message. */
export function refusal(message: RegExp): Error {
  return expect.objectContaining({ name: 'ValidationError', message: expect.stringMatching(message) });
}

/** More lines than the layout is inferred from. */
export function manyLines(line: (index: number) => string, count = 1500): string {
  return Array.from({ length: count }, (_, i) => `${line(i)}\n`).join('');
}
