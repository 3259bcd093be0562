// Runs the kernels through TensorFlow.js's registry. It has no float64, so a matrix travels as an int32 tensor of
// shape [rows, cols, 2] with the same bits. Data sets and small arguments travel as attributes, uncopied.
import type { BackendWasm } from '@tensorflow/tfjs-backend-wasm';
import type * as tf from '@tensorflow/tfjs-core';
import type { Blas } from '../blas/blas.js';
import { engine, getKernel, registerKernel, unregisterKernel } from '../host/tensorflow.node.js';
import { type Matrix, matrix } from '../core/matrix.js';
import type { BackendName } from './engines.js';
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
  /** What computes. TensorFlow.js's backend only holds the tensors, and need not be of the same kind. */
  blas: Blas;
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
    const { blas, call, reply } = attrs as unknown as Attributes;
    const args: Record<string, unknown> = { ...call.args };
    for (const [key, input] of Object.entries(inputs) as [string, tf.TensorInfo][]) {
      const bits =
        name === 'wasm' ? (backend as BackendWasm).typedArrayFromHeap(input) : backend.readSync(input.dataId);
      args[key] = decode(input, bits as Int32Array);
    }
    const { matrices, rest } = split(runKernelOn(blas, { name: call.name, args }));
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
  const present = getKernel(kernelName, backendName);
  if (present?.kernelFunc === kernelFunc) return;
  if (present) unregisterKernel(kernelName, backendName);
  registerKernel({ kernelName, backendName, kernelFunc });
}

/** Runs a kernel on TensorFlow.js's active backend, which must be the one named, and leaves no tensor behind. */
function runRegistered(backendName: BackendName, kernelName: string, blas: Blas, { name, args }: KernelCall): object {
  register(kernelName, backendName);
  const { backend } = engine();
  const { matrices, rest } = split(args);
  const result: Record<string, unknown> = {};
  let outputNames: string[] = [];
  const attrs: Attributes = {
    blas,
    call: { name, args: rest },
    reply(fields, names) {
      Object.assign(result, fields);
      outputNames = names;
    },
  };
  engine().tidy(() => {
    const inputs = matrices.map(([key, input]) => [key, engine().makeTensorFromTensorInfo(write(backend, input))]);
    const outputs = engine().runKernel<tf.Tensor[]>(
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

/** Runs a kernel with no tensors at all, and enters it in a running `tf.profile` as the engine would. */
function runBeside(kernelName: string, blas: Blas, call: KernelCall): object {
  const { profiling, activeProfile, numBytes, numTensors } = engine().state;
  if (!profiling) return runKernelOn(blas, call);
  const start = performance.now();
  const result = runKernelOn(blas, call);
  activeProfile.kernels.push({
    name: kernelName,
    bytesAdded: 0,
    totalBytesSnapshot: numBytes,
    tensorsAdded: 0,
    totalTensorsSnapshot: numTensors,
    inputShapes: [],
    outputShapes: [],
    kernelTimeMs: performance.now() - start,
    extraInfo: Promise.resolve(''),
  });
  return result;
}

/** Whether the kernels are registered for a backend of TensorFlow.js. */
export function isOurs(name: string | undefined): name is BackendName {
  return name === 'cpu' || name === 'wasm';
}

/** The active backend, if it is one of ours and ready. Asking an engine that has none would make it pick for good. */
function readyBackend(): BackendName | undefined {
  const { backendName, registry } = engine();
  if (!isOurs(backendName) || !(backendName in registry)) return undefined;
  try {
    return engine().backend && backendName;
  } catch {
    // The application is starting another backend right now.
    return undefined;
  }
}

/** Runs a kernel on `blas`, where `tf.profile` sees it, and without changing the backend that TensorFlow.js uses or would pick. */
export function runKernelInTensorFlow(blas: Blas, call: KernelCall): object {
  const kernelName = `Contrastive${call.name[0].toUpperCase()}${call.name.slice(1)}`;
  const backendName = readyBackend();
  return backendName ? runRegistered(backendName, kernelName, blas, call) : runBeside(kernelName, blas, call);
}
