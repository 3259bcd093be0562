// Every input of a fit or a transform, as a stream.
import type { Plan } from '../backend/plan.js';
import { ValidationError } from '../core/errors.js';
import { plural } from '../core/format.js';
import { matrix } from '../core/matrix.js';
import { type Columns, matchColumns } from '../data/columns.js';
import { isChunked, readInput } from '../data/input.js';
import { eachSet, labelOf, mapSets, requireRows, type Sets } from '../data/sets.js';
import { streamOfChunks } from './chunked.js';
import { Stream } from './stream.js';
import { canWait } from './wait.js';

/** An input in memory is checked at once, and any other as it is read. A synchronous run refuses data in chunks. */
export function* openInput(input: unknown, label: string, allowMissing: boolean): Plan<Stream> {
  const stream = isChunked(input) && (yield* canWait()) ? streamOfChunks(input, label) : input;
  if (stream instanceof Stream) {
    if (stream.rows > 0 && stream.cols === 0) throw new ValidationError(`${label} has no columns.`);
    return stream.checked({ label, allowMissing, names: stream.names });
  }
  const { dataset, names } = yield* readInput(input, label, allowMissing);
  return Stream.of(dataset, names, allowMissing ? 'missing' : 'finite');
}

/** Names that only the chunks carry come too late to order the columns by, but they can show that the order is wrong. */
function watchChunkNames(stream: Stream, label: string, wanted: Columns): Stream {
  const { source, cols } = stream;
  return stream.watched((_, firstRow) => {
    if (firstRow > 0 || !source.chunkNames) return;
    if (!matchColumns({ label, cols, names: source.chunkNames }, wanted)) wanted.names ??= source.chunkNames;
    else throw new ValidationError(`${label}'s chunks have their columns in another order. List them in its columns.`);
  });
}

/** The stream with the wanted columns in the wanted order. */
export function alignStream(stream: Stream, label: string, wanted: Columns): Stream {
  const { rows, cols, names, source } = stream;
  if (rows === 0 && cols === 0) return Stream.of(matrix(0, wanted.cols));
  const order = matchColumns({ label, cols, names }, wanted, rows);
  if (order) return stream.pickColumns(order);
  return names || source.whole || cols !== source.cols ? stream : watchChunkNames(stream, label, wanted);
}

/** Opens the target and each background, and gives all the order and the names of the first set that has names. */
export function* openSets(inputs: Sets<unknown>, allowMissing: boolean, leastTargetRows?: number): Plan<Sets<Stream>> {
  const labels = mapSets(inputs, (_, side) => labelOf(side, inputs.length));
  const streams = yield* eachSet(inputs, function* (input, side) {
    const stream = yield* openInput(input, labels[side], allowMissing);
    requireRows(stream.rows, labels[side], side === 0 ? leastTargetRows : undefined);
    return stream;
  });
  const [a] = streams;
  const wanted = { label: labels[0], cols: a.cols, names: a.names };
  const aligned = mapSets(streams, (b, side) => {
    if (b.cols !== a.cols && b.rows === a.rows && !(a.names && b.names)) {
      throw new ValidationError(
        `${labels[side]} has ${plural(b.cols, 'column')}, but target has ${a.cols}. Their row counts agree, ` +
          'so both may be transposed: samples go in rows, features in columns.',
      );
    }
    const own = alignStream(b, labels[side], wanted);
    if (b.names && !wanted.names) Object.assign(wanted, { label: labels[side], names: b.names });
    return own;
  });
  return mapSets(aligned, (stream) => stream.with({ names: wanted.names }));
}
