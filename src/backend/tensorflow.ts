// Runs the kernels through TensorFlow.js's registry. It has no float64, so a matrix travels as an int32 tensor of
// shape [rows, cols, 2] with the same bits. Data sets and small arguments travel as attributes, uncopied.
import type { BackendWasm } from '@tensorflow/tfjs-backend-wasm';
import * as tf from '@tensorflow/tfjs-core';
import { type Matrix, matrix } from '../linalg/matrix.js';
import { type BackendName, blasFor } from './engines.js';
import { type KernelCall, runKernelOn } from './plan.js';

/**
 * A larger matrix travels as an attribute too. TensorFlow.js's WASM heap never shrinks, and the copies through it were
 * a sixth of a fit's time at 1,000 features.
 */
const MOST_TENSOR_CELLS = 2 ** 16;

/** A record with its matrices taken out. */
interface Split {
  matrices: [string, Matrix][];
  rest: object;
}

interface Attributes {
  call: KernelCall;
  /** Takes what a kernel can't return: the result's fields that are not tensors, and the names of those that are. */
  reply(rest: object, names: string[]): void;
}

function split(record: object): Split {
  const travels = (value: Partial<Matrix> | null | undefined): boolean =>
    value?.rows !== undefined &&
    value.data !== undefined &&
    value.data.length > 0 &&
    value.data.length <= MOST_TENSOR_CELLS;
  const entries = Object.entries(record);
  return {
    matrices: entries.filter(([, value]) => travels(value)),
    rest: Object.fromEntries(entries.filter(([, value]) => !travels(value))),
  };
}

function write(backend: tf.KernelBackend, { rows, cols, data }: Matrix): tf.TensorInfo {
  // The cpu backend greets its first tensor with a banner. That is left for the application's own first tensor.
  const greeter = backend as { firstUse?: boolean };
  const greets = greeter.firstUse;
  if (greets) greeter.firstUse = false;
  const shape = [rows, cols, 2];
  const dataId = backend.write(new Int32Array(data.buffer, data.byteOffset, 2 * data.length), shape, 'int32');
  if (greets) greeter.firstUse = true;
  return { dataId, shape, dtype: 'int32' };
}

function decode({ shape: [rows, cols] }: tf.TensorInfo, bits: Int32Array): Matrix {
  return matrix(rows, cols, new Float64Array(bits.buffer, bits.byteOffset, rows * cols));
}

function kernelFunction(name: BackendName): tf.KernelFunc {
  return ({ inputs, attrs, backend: given }) => {
    const backend = given as tf.KernelBackend;
    const { call, reply } = attrs as unknown as Attributes;
    const args: Record<string, unknown> = { ...call.args };
    for (const [key, input] of Object.entries(inputs) as [string, tf.TensorInfo][]) {
      const bits =
        name === 'wasm' ? (backend as BackendWasm).typedArrayFromHeap(input) : backend.readSync(input.dataId);
      args[key] = decode(input, bits as Int32Array);
    }
    const { matrices, rest } = split(runKernelOn(blasFor(name), { name: call.name, args }));
    reply(
      rest,
      matrices.map(([key]) => key),
    );
    return matrices.map(([, output]) => write(backend, output));
  };
}

const KERNEL_FUNCTIONS = { cpu: kernelFunction('cpu'), wasm: kernelFunction('wasm') };

/** Registers on first use. A second copy of this library may hold the name, and replacing it unannounced would print. */
function register(kernelName: string, backendName: BackendName): void {
  const kernelFunc = KERNEL_FUNCTIONS[backendName];
  const present = tf.getKernel(kernelName, backendName);
  if (present?.kernelFunc === kernelFunc) return;
  if (present) tf.unregisterKernel(kernelName, backendName);
  tf.registerKernel({ kernelName, backendName, kernelFunc });
}

/** Runs a kernel on TensorFlow.js's active backend, which must be the one named, and leaves no tensor behind. */
export function runKernelInTensorFlow(backendName: BackendName, { name, args }: KernelCall): object {
  const kernelName = `Contrastive${name[0].toUpperCase()}${name.slice(1)}`;
  register(kernelName, backendName);
  const [engine, backend] = [tf.engine(), tf.backend()];
  const { matrices, rest } = split(args);
  const result: Record<string, unknown> = {};
  let outputNames: string[] = [];
  const attrs: Attributes = {
    call: { name, args: rest },
    reply(fields, names) {
      Object.assign(result, fields);
      outputNames = names;
    },
  };
  tf.tidy(() => {
    const inputs = matrices.map(([key, input]) => [key, engine.makeTensorFromTensorInfo(write(backend, input))]);
    const outputs = engine.runKernel<tf.Tensor[]>(
      kernelName,
      Object.fromEntries(inputs),
      attrs as unknown as tf.NamedAttrMap,
    );
    outputs.forEach(
      (output, i) => (result[outputNames[i]] = decode(output, backend.readSync(output.dataId) as Int32Array)),
    );
  });
  return result;
}
