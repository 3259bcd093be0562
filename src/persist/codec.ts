// Describes fitted state once, for both writing it as JSON and checking it on the way back.
import { describeValue, ValidationError } from '../core/errors.js';
import { formatCount } from '../core/format.js';
import { type Matrix, matrix } from '../core/matrix.js';
import { flag, integer, real, type Rule, text } from '../core/options.js';
import { fromBase64, toBase64 } from './base64.js';

/** Where a value stands in a file of which version, and the sizes that earlier fields have fixed, by name. */
export interface Place {
  version: number;
  path: string;
  sizes: Map<string, number>;
}

/** Writes a T as JSON, and reads it back or throws. */
export interface Codec<T> {
  encode(value: T): unknown;
  decode(json: unknown, place: Place): T;
}

/** A codec for each field of a T. */
export type Fields<T> = { [Key in keyof T]: Codec<T[Key]> };

/** The error for a file that is not as this library wrote it. */
export function damaged(problem: string): ValidationError {
  return new ValidationError(`The saved model is damaged: ${problem}. Save it again from a fitted model.`);
}

function expect(json: unknown, { path }: Place, { accepts, expected }: Rule): void {
  if (!accepts(json)) throw damaged(`${path} must be ${expected}, but is ${describeValue(json)}`);
}

const within = (place: Place, key: string | number): Place => ({ ...place, path: `${place.path}.${key}` });

/** Fixes the named size, or checks it against what an earlier field said. */
function bind(size: string, found: number, { path, sizes }: Place): void {
  const known = sizes.get(size) ?? found;
  if (found !== known) {
    throw damaged(`${path} has ${formatCount(found)} for its ${size}, where others have ${formatCount(known)}`);
  }
  sizes.set(size, found);
}

/** A JSON value, stored as it is. */
export function plain<T>(rule: Rule): Codec<T> {
  return {
    encode: (value) => value,
    decode(json, place) {
      expect(json, place, rule);
      return json as T;
    },
  };
}

/** A finite number. */
export const number = plain<number>(real('that is finite', () => true));
/** A whole number of at least 0. */
export const count = plain<number>(integer(0));
/** A string. */
export const string = plain<string>(text);
/** True or false. */
export const boolean = plain<boolean>(flag);

/** A whole number that fixes the named size. */
export function sizeOf(size: string): Codec<number> {
  return {
    ...count,
    decode(json, place) {
      bind(size, count.decode(json, place), place);
      return json as number;
    },
  };
}

/** A place in a list whose size an earlier field has fixed. */
export function indexInto(size: string): Codec<number> {
  return {
    ...count,
    decode: (json, place) => plain<number>(integer(0, (place.sizes.get(size) ?? 0) - 1)).decode(json, place),
  };
}

/** What `codec` takes, or null. */
export function optional<T>(codec: Codec<T>): Codec<T | null> {
  return {
    encode: (value) => (value === null ? null : codec.encode(value)),
    decode: (json, place) => (json === null ? null : codec.decode(json, place)),
  };
}

/** A field that the format has from `version` on. Older files get the value that they stood for. */
export function since<T>(version: number, codec: Codec<T>, before: T): Codec<T> {
  return { ...codec, decode: (json, place) => (place.version < version ? before : codec.decode(json, place)) };
}

/** Reads the `state` of a saved object. */
export function decodeState<T>(codec: Codec<T>, { state, version }: { state: unknown; version: number }): T {
  return codec.decode(state, { version, path: 'state', sizes: new Map() });
}

/** A list, of the named size if there is one. */
export function list<T>(entry: Codec<T>, size?: string): Codec<T[]> {
  return {
    encode: (values) => values.map((value) => entry.encode(value)),
    decode(json, place) {
      expect(json, place, { expected: 'a list', accepts: Array.isArray });
      if (size) bind(size, (json as unknown[]).length, place);
      return Array.from(json as unknown[], (value, i) => entry.decode(value, within(place, i)));
    },
  };
}

/** An object with the given fields, which are read in order. */
export function record<T>(fields: Fields<T>): Codec<T> {
  const codecs = Object.entries<Codec<unknown>>(fields);
  return {
    encode: (value) => Object.fromEntries(codecs.map(([key, codec]) => [key, codec.encode(value[key as keyof T])])),
    decode(json, place) {
      expect(json, place, { expected: 'an object', accepts: (value) => typeof value === 'object' && value !== null });
      const read = ([key, codec]: (typeof codecs)[number]): unknown[] => [
        key,
        codec.decode((json as Record<string, unknown>)[key], within(place, key)),
      ];
      return Object.fromEntries(codecs.map(read)) as T;
    },
  };
}

/** One T for the target and one for the background. */
export function both<T>(codecFor: (set: string) => Codec<T>): Codec<readonly [T, T]> {
  const sets = record({ target: codecFor('target'), background: codecFor('background') });
  return {
    encode: ([target, background]) => sets.encode({ target, background }),
    decode(json, place) {
      const { target, background } = sets.decode(json, place);
      return [target, background];
    },
  };
}

/** As `both`, with any further backgrounds in a list `others`. It fixes the size `backgrounds`. */
export function perSet<T>(codecFor: (set: string) => Codec<T>): Codec<readonly [T, T, ...T[]]> {
  const [pair, unread] = [both(codecFor), list(plain({ expected: 'anything', accepts: () => true }))];
  const other = (i: number): Codec<T> => codecFor(`background ${i + 1}`);
  return {
    encode: ([target, background, ...others]) => ({
      ...(pair.encode([target, background]) as object),
      ...(others.length > 0 && { others: others.map((value, i) => other(i).encode(value)) }),
    }),
    decode(json, place) {
      const [first, inList] = [pair.decode(json, place), within(place, 'others')];
      const others = unread.decode((json as { others?: unknown }).others ?? [], inList);
      bind('backgrounds', 1 + others.length, place);
      return [...first, ...others.map((value, i) => other(i).decode(value, within(inList, i)))];
    },
  };
}

/** Doubles of the named sizes, as their shape and the base64 of their little-endian bytes. */
function doubles(sizes: string[]): Codec<{ shape: number[]; values: Float64Array }> {
  const stored = record({ shape: list(count), float64: string });
  return {
    encode: ({ shape, values }) => ({ shape, float64: toBase64(values) }),
    decode(json, place) {
      const { shape, float64 } = stored.decode(json, place);
      const length = shape.reduce((a, b) => a * b, 1);
      // The claimed shape is held against the text that is really there, before anything is allocated.
      if (shape.length !== sizes.length || float64.length !== 4 * Math.ceil((8 * length) / 3)) {
        const held = formatCount(Math.floor((3 * float64.length) / 32));
        throw damaged(
          `${place.path} claims the size ${shape.slice(0, 3).map(formatCount).join(' × ')}, but holds ${held} numbers`,
        );
      }
      sizes.forEach((size, i) => bind(size, shape[i], place));
      const values = fromBase64(float64, length);
      if (!values?.every(Number.isFinite)) throw damaged(`${place.path} doesn't decode to finite numbers`);
      return { shape, values };
    },
  };
}

/** A vector of the named size. */
export function vector(size: string): Codec<Float64Array> {
  const stored = doubles([size]);
  return {
    encode: (values) => stored.encode({ shape: [values.length], values }),
    decode: (json, place) => stored.decode(json, place).values,
  };
}

/** A matrix of the named sizes. */
export function table(rowSize: string, columnSize: string): Codec<Matrix> {
  const stored = doubles([rowSize, columnSize]);
  return {
    encode: ({ rows, cols, data }) => stored.encode({ shape: [rows, cols], values: data }),
    decode(json, place) {
      const { shape, values } = stored.decode(json, place);
      return matrix(shape[0], shape[1], values);
    },
  };
}
