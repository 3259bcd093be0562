// Where the cells of a `{ data, shape }` stand in its data, by what it declares.
import { describeValue, ValidationError } from '../core/errors.js';
import { plural } from '../core/format.js';
import { isList } from '../core/options.js';

/** Cell (i, j) stands at `offset + i * down + j * across`. */
export interface Layout {
  offset: number;
  down: number;
  across: number;
}

/** The ways in which npyjs, NumPy's headers, ndarray, zarrita and stdlib declare a layout. */
export type Declared = Partial<
  Record<'fortranOrder' | 'fortran_order' | 'order' | 'stride' | 'strides' | 'offset', unknown>
>;

function refuse(label: string, name: string, expected: string, given: unknown): never {
  throw new ValidationError(`${label}: ${name} must be ${expected}; got ${describeValue(given)}.`);
}

function isColumnMajor(declared: Declared, label: string): boolean {
  const flag = declared.fortranOrder ?? declared.fortran_order;
  if (flag === undefined || flag === null) return declared.order === 'F' || declared.order === 'column-major';
  return typeof flag === 'boolean' ? flag : refuse(label, 'fortranOrder', 'true or false', flag);
}

function readStride(stride: unknown, label: string): number[] {
  const steps = isList(stride) && stride.length === 2 ? Array.from(stride) : [NaN];
  return steps.every(Number.isSafeInteger) ? (steps as number[]) : refuse(label, 'stride', 'two integers', stride);
}

/** The layout of a matrix in `length` values. Throws unless every cell is among them. */
export function readLayout(declared: Declared, [rows, cols]: [number, number], length: number, label: string): Layout {
  const held = `its data holds ${plural(length, 'value')}`;
  const stride = declared.stride ?? declared.strides;
  const packed = isColumnMajor(declared, label) ? [1, rows] : [cols, 1];
  const [down, across] = stride === undefined || stride === null ? packed : readStride(stride, label);
  if (stride === undefined || stride === null) {
    // Data of just this length leaves no room for an offset, so a field of that name means something else.
    if (length === rows * cols) return { offset: 0, down, across };
    if (!declared.offset) throw new ValidationError(`${label} has the shape ${rows} × ${cols}, but ${held}.`);
  }
  const offset = (declared.offset ?? 0) as number;
  if (!Number.isSafeInteger(offset)) refuse(label, 'offset', 'an integer', offset);
  const [tall, wide] = [(rows - 1) * down, (cols - 1) * across];
  const first = offset + Math.min(tall, 0) + Math.min(wide, 0);
  const last = offset + Math.max(tall, 0) + Math.max(wide, 0);
  if (rows * cols > 0 && (first < 0 || last >= length)) {
    throw new ValidationError(
      `${label} has the shape ${rows} × ${cols}, the stride [${down}, ${across}] and the offset ${offset}, which reach ` +
        `from value ${first} to ${last}, but ${held}. Stride and offset count values, not bytes.`,
    );
  }
  return { offset, down, across };
}
