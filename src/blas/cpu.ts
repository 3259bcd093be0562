import type { Random } from '../core/random.js';
import { type Blas, type ScreenTable, shortsOf, type SparseView, STRIP, stripStart } from './blas.js';
import { blockedProduct } from './blocked-product.js';
import { CpuProduct } from './cpu-product.js';
import { shuffleStrip } from './shuffle.js';
import { integersOf, type View, viewOf } from './view.js';

function dot(x: Float64Array, i: number, y: Float64Array, j: number, count: number): number {
  let [even, odd] = [0, 0];
  let k = 0;
  for (; k + 1 < count; k += 2) {
    even += x[i + k] * y[j + k];
    odd += x[i + k + 1] * y[j + k + 1];
  }
  return even + odd + (k < count ? x[i + k] * y[j + k] : 0);
}

function axpy(alpha: number, x: Float64Array, i: number, y: Float64Array, j: number, count: number): void {
  for (let k = 0; k < count; k++) y[j + k] += alpha * x[i + k];
}

/** The portable Blas. Its matrices are ordinary typed arrays, which the garbage collector frees. */
export class CpuBlas implements Blas {
  private readonly product = new CpuProduct();

  alloc(rows: number, cols: number): View {
    return viewOf(new Float64Array(rows * cols), rows, cols);
  }

  reserve(rows: number, cols: number): View {
    return this.alloc(rows, cols);
  }

  scope<T>(work: () => T): T {
    return work();
  }

  mark(): number {
    return 0;
  }

  release(): void {
    // The garbage collector does it.
  }

  together(_flops: number, work: () => void): void {
    work();
  }

  gemm(alpha: number, a: View, b: View, beta: number, c: View): void {
    blockedProduct(this.product, alpha, a, b, beta, c, false);
  }

  gemmUpper(alpha: number, a: View, b: View, beta: number, c: View): void {
    blockedProduct(this.product, alpha, a, b, beta, c, true);
  }

  gemv(alpha: number, { data, offset, rows, cols, stride, step }: View, x: View, y: View): void {
    const [xs, ys] = [x.data, y.data];
    for (let v = 0, xAt = x.offset, yAt = y.offset; v < x.rows; v++, xAt += x.stride, yAt += y.stride) {
      if (step === 1) {
        for (let i = 0; i < rows; i++) ys[yAt + i] += alpha * dot(data, offset + i * stride, xs, xAt, cols);
      } else for (let j = 0; j < cols; j++) axpy(alpha * xs[xAt + j], data, offset + j * step, ys, yAt, rows);
    }
  }

  symv(a: View, x: View, y: View): void {
    for (let v = 0; v < x.rows; v++) this.symvOne(a, x.row(v), y.row(v));
  }

  private symvOne({ data, offset, rows: n, stride }: View, x: View, y: View): void {
    const { data: xs, offset: xAt } = x;
    const { data: ys, offset: yAt } = y.fill(0);
    // Two rows a pass halve the traffic on x and y.
    for (let i = 0; i < n; i += 2) {
      const first = offset + i * stride;
      const second = first + stride;
      const x0 = xs[xAt + i];
      let sum0 = data[first + i] * x0;
      if (i + 1 < n) {
        const x1 = xs[xAt + i + 1];
        let sum1 = data[first + i + 1] * x0 + data[second + i + 1] * x1;
        sum0 += data[first + i + 1] * x1;
        for (let j = i + 2; j < n; j++) {
          const a0 = data[first + j];
          const a1 = data[second + j];
          const xj = xs[xAt + j];
          sum0 += a0 * xj;
          sum1 += a1 * xj;
          ys[yAt + j] += a0 * x0 + a1 * x1;
        }
        ys[yAt + i + 1] += sum1;
      }
      ys[yAt + i] += sum0;
    }
  }

  syr2({ data, offset, rows: n, stride }: View, { data: x, offset: xAt }: View, { data: y, offset: yAt }: View): void {
    for (let i = 0, at = offset; i < n; i++, at += stride) {
      const xi = x[xAt + i];
      const yi = y[yAt + i];
      for (let j = i; j < n; j++) data[at + j] -= xi * y[yAt + j] + yi * x[xAt + j];
    }
  }

  trsv({ data, offset, rows: n, stride }: View, { data: x, offset: at }: View, transposed: boolean): void {
    for (let done = 0; done < n; done++) {
      const i = transposed ? done : n - 1 - done;
      const pivot = offset + i * stride + i;
      if (!transposed) x[at + i] -= dot(data, pivot + 1, x, at + i + 1, n - 1 - i);
      x[at + i] /= data[pivot];
      if (transposed) axpy(-x[at + i], data, pivot + 1, x, at + i + 1, n - 1 - i);
    }
  }

  addGram({ data, offset, rows, cols, stride }: View, x: View, y: View): void {
    for (let i = 0, at = offset; i < rows; i++, at += stride) {
      for (let v = 0; v < 2; v++) {
        axpy(dot(data, at, x.data, x.offset + v * x.stride, cols), data, at, y.data, y.offset + v * y.stride, cols);
      }
    }
  }

  sparsePass(x: SparseView, first: number, v: View, t: View, y: View | null): void {
    const [indices, pointers] = [integersOf(x.indices), integersOf(x.pointers)];
    const { data: values, offset } = x.values;
    const [from, sums, to, width] = [v.data, t.data, y?.fill(0).data, v.cols];
    for (let i = 0; i < t.rows; i++) {
      const [start, end] = [pointers[first + i], pointers[first + i + 1]];
      for (let lane = 0; lane < width; lane += 2) {
        const [own, read, write] = [t.offset + i * width + lane, v.offset + lane, (y?.offset ?? 0) + lane];
        let [s0, s1] = [sums[own], sums[own + 1]];
        for (let k = start; k < end; k++) {
          const at = read + indices[k] * width;
          s0 += values[offset + k] * from[at];
          s1 += values[offset + k] * from[at + 1];
        }
        sums[own] = s0;
        sums[own + 1] = s1;
        for (let k = start; to && k < end; k++) {
          const at = write + indices[k] * width;
          to[at] += values[offset + k] * s0;
          to[at + 1] += values[offset + k] * s1;
        }
      }
    }
  }

  sparseSyrk(x: SparseView, strips: number, first: number, step: number, room: View, c: View): void {
    const [indices, pointers] = [integersOf(x.indices), integersOf(x.pointers)];
    const { data: values, offset } = x.values;
    const [dense, sums] = [room.data, c.data];
    for (let s = first; s < strips; s += step) {
      room.fill(0);
      for (let lane = 0, j = STRIP * s; lane < STRIP; lane++, j++) {
        for (let k = pointers[j]; k < pointers[j + 1]; k++) {
          dense[room.offset + STRIP * indices[k] + lane] = values[offset + k];
        }
      }
      for (let j = 0, to = c.offset + STRIP * stripStart(s); j < STRIP * (s + 1); j++) {
        for (let lane = 0; lane < STRIP; lane += 4, to += 4) {
          let [s0, s1, s2, s3] = [0, 0, 0, 0];
          for (let k = pointers[j], end = pointers[j + 1]; k < end; k++) {
            const value = values[offset + k];
            const at = room.offset + STRIP * indices[k] + lane;
            s0 += value * dense[at];
            s1 += value * dense[at + 1];
            s2 += value * dense[at + 2];
            s3 += value * dense[at + 3];
          }
          sums[to] += s0;
          sums[to + 1] += s1;
          sums[to + 2] += s2;
          sums[to + 3] += s3;
        }
      }
    }
  }

  normalizeRows(x: SparseView, rows: number, places: View | null, total: number, isLogged: boolean): number {
    const [indices, pointers, placeOf] = [integersOf(x.indices), integersOf(x.pointers), places && integersOf(places)];
    const values = x.values.data.subarray(x.values.offset);
    let largest = 0;
    for (let i = 0, k = 0, kept = 0; i < rows; pointers[++i] = kept) {
      let sum = 0;
      for (let at = k; at < pointers[i + 1]; at++) sum += values[at] < 0 ? NaN : values[at];
      largest = Math.max(largest, sum);
      for (; k < pointers[i + 1]; k++) {
        if (placeOf && (indices[kept] = placeOf[indices[k]]) < 0) continue;
        const scaled = (values[k] / (sum || 1)) * total + 0;
        values[kept++] = isLogged ? Math.log1p(scaled) : scaled;
      }
    }
    return largest;
  }

  addEntries({ data, offset, cols }: View, indices: View, totals: View): void {
    const [columns, counts, sums] = [integersOf(indices), integersOf(totals), totals.data.subarray(totals.offset)];
    for (let k = 0; k < cols; k++) {
      const at = 4 * columns[k];
      const x = data[offset + k] - sums[at];
      const sum = (sums[at + 1] += x);
      const n = ++counts[2 * at + 6];
      sums[at + 2] += x * x;
      if ((n & (n - 1)) !== 0) continue;
      const origin = sums[at] + sum / n;
      const step = origin - sums[at];
      sums[at] = origin;
      sums[at + 1] -= n * step;
      sums[at + 2] -= step * (2 * sum - n * step);
    }
  }

  dot(x: View, y: View): number {
    return dot(x.data, x.offset, y.data, y.offset, x.cols);
  }

  asum({ data, offset, cols }: View): number {
    let sum = 0;
    for (let j = offset; j < offset + cols; j++) sum += Math.abs(data[j]);
    return sum;
  }

  axpy(alpha: number, x: View, y: View): void {
    axpy(alpha, x.data, x.offset, y.data, y.offset, x.cols);
  }

  scal(alpha: number, { data, offset, cols }: View): void {
    for (let j = offset; j < offset + cols; j++) data[j] *= alpha;
  }

  rot({ data: x, offset: xAt, cols }: View, { data: y, offset: yAt }: View, c: number, s: number): void {
    for (let j = 0; j < cols; j++) {
      const first = x[xAt + j];
      const second = y[yAt + j];
      x[xAt + j] = c * first + s * second;
      y[yAt + j] = c * second - s * first;
    }
  }

  softThreshold({ data, offset, cols }: View, t: number): void {
    for (let j = offset; j < offset + cols; j++) {
      const value = data[j];
      data[j] = value > t ? value - t : value < -t ? value + t : 0;
    }
  }

  shuffleRows(a: View, random: Random): void {
    shuffleStrip(a.t, a.t, random);
  }

  standardize({ data, offset, rows, cols, stride }: View, shift: View, factor: View): void {
    const { data: shifts, offset: shiftAt } = shift;
    const { data: factors, offset: factorAt } = factor;
    for (let i = 0, at = offset; i < rows; i++, at += stride) {
      for (let j = 0; j < cols; j++) data[at + j] = (data[at + j] - shifts[shiftAt + j]) * factors[factorAt + j];
    }
  }

  columnSums({ data, offset, rows, cols, stride }: View, sums: View, squares: View): void {
    const { data: first, offset: firstAt } = sums;
    const { data: second, offset: secondAt } = squares;
    for (let i = 0, at = offset; i < rows; i++, at += stride) {
      for (let j = 0; j < cols; j++) {
        const value = data[at + j];
        first[firstAt + j] += value;
        second[secondAt + j] += value * value;
      }
    }
  }

  distanceSums({ data, offset, rows, cols, stride }: View, point: View, sums: View): number {
    const { data: from, offset: fromAt } = point;
    const { data: totals, offset: totalAt } = sums;
    let total = 0;
    for (let j = 0; j < cols; j++) {
      let square = 0;
      for (let d = 0; d < rows; d++) {
        const gap = data[offset + d * stride + j] - from[fromAt + d];
        square += gap * gap;
      }
      const distance = Math.sqrt(square);
      totals[totalAt + j] += distance;
      total += distance;
    }
    return total;
  }

  nearest({ data, offset, rows, cols, stride }: View, centers: View, caps: View, squares: View, owners: View): number {
    const [from, limits, leasts, places] = [centers.data, caps.data, squares.data, owners.data];
    let total = 0;
    for (let j = 0; j < cols; j++) {
      let least = limits[caps.offset + j];
      let owner = 0;
      for (let c = 0, at = centers.offset; c < centers.rows; c++) {
        let square = 0;
        for (let d = 0; d < rows; d++) {
          const gap = data[offset + d * stride + j] - from[at++];
          square += gap * gap;
        }
        if (square >= least) continue;
        least = square;
        owner = c;
      }
      total += leasts[squares.offset + j] = least;
      places[owners.offset + j] = owner;
    }
    return total;
  }

  addByOwner({ data, offset, rows, cols }: View, owners: View, sums: View): void {
    for (let i = 0; i < rows; i++) {
      axpy(1, data, offset + i * cols, sums.data, sums.offset + (owners.get(0, i) | 0) * cols, cols);
    }
  }

  screen(
    { rows, inverseNorms, safeUntil, suspects }: ScreenTable,
    x: View,
    path: number,
    base: number,
    reach: number,
    unit: number,
  ): number {
    const [all, xs, list] = [shortsOf(rows), shortsOf(x), integersOf(suspects)];
    const { data, offset } = safeUntil;
    let count = 0;
    for (let j = 0; j < rows.rows; j++) {
      if (!(data[offset + j] <= path)) continue;
      let product = 0;
      for (let i = 0, at = j * xs.length; i < xs.length; i++) product = (product + Math.imul(all[at + i], xs[i])) | 0;
      data[offset + j] = base + reach * inverseNorms.get(0, j) - unit * Math.abs(product);
      if (data[offset + j] <= path) list[count++] = j;
    }
    return count;
  }
}
