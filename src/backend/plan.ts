// A fit is written once, as a generator that asks for kernels and for batches of independent tasks. `fit` serves the
// requests in a loop; `fitAsync` hands them to workers.
import type { Blas } from '../blas/blas.js';
import { finish, scoped, type Stepwise } from '../core/stepwise.js';
import * as kernels from './kernels/index.js';

type Kernels = typeof kernels;
/** The name of a kernel. */
export type KernelName = keyof Kernels;
/** What a kernel takes. */
export type KernelArgs<Name extends KernelName> = Parameters<Kernels[Name]>[1];
/** What a kernel returns. */
export type KernelResult<Name extends KernelName> =
  ReturnType<Kernels[Name]> extends Stepwise<infer Result> ? Result : ReturnType<Kernels[Name]>;

/** One call of a kernel. */
export interface KernelCall {
  name: KernelName;
  args: object;
}

/** Something that runs kernels. */
export type Dispatch = (call: KernelCall) => object;

/** A piece of work that can run in a worker. Its arguments and its result are plain data, and share no memory. */
export interface Task<Shared, Item, Result> {
  /** How a worker finds it: the task must be listed in src/worker.ts. */
  name: string;
  plan(shared: Shared, item: Item): Plan<Result>;
}

/** Independent runs of one task. Items are made when they are needed, and results are collected in order. */
export interface Batch<Shared = unknown, Item = unknown, Result = unknown> {
  /** Null where the batch is not reported. */
  stage: string | null;
  task: Task<Shared, Item, Result>;
  shared: Shared;
  count: number;
  /** Whether sending an item to a worker would cost as much as running it. */
  isLight?: boolean;
  /** Gets an item ready. It runs for one item after another, each time once the last item has been handed over. */
  before?(): Plan<void>;
  /** `inPlace` says that the task will run on this thread, so that it can read and write the caller's memory. */
  item(index: number, inPlace: boolean): Item;
  collect(result: Result, index: number): void;
}

/** Progress in a stage that is not a batch: how many steps it gains, and how many more are done. */
export interface Milestone {
  stage: string;
  added: number;
  done: number;
}

/** The bytes that the memory guard has counted for what follows: the data's, and the working matrices'. */
export interface Footprint {
  data: number;
  working: number;
}

/** A request to go on once `until` has resolved. It never rejects. */
export interface Wait {
  until: Promise<void>;
}

/** What a plan can ask of whoever runs it. */
type Request = KernelCall | Batch | Milestone | Footprint | Wait;

/** {@link Stepwise} work that can also make requests. Any other pause only offers the event loop a turn. */
export type Plan<T> = Generator<Request | number | undefined, T, unknown>;

/** The request in what a plan has yielded, if there is one. */
export function requestIn(yielded: Request | number | undefined): Request | undefined {
  return typeof yielded === 'object' ? yielded : undefined;
}

/** Asks for one kernel. */
export function* kernel<Name extends KernelName>(name: Name, args: KernelArgs<Name>): Plan<KernelResult<Name>> {
  return (yield { name, args }) as KernelResult<Name>;
}

/** Asks for a batch. */
export function* batch<Shared, Item, Result>(work: Batch<Shared, Item, Result>): Plan<void> {
  yield work;
}

/** Asks for one run of a task, as a stage of its own. */
export function* once<Shared, Item, Result>(
  stage: string,
  task: Task<Shared, Item, Result>,
  shared: Shared,
  item: Item,
): Plan<Result> {
  const results: Result[] = [];
  yield* batch({ stage, task, shared, count: 1, item: () => item, collect: (result) => results.push(result) });
  return results[0];
}

/** Runs `plan` on this thread, unreported. That suits work that takes no longer than sending its data to a worker. */
export function* locally<T>(plan: Plan<T>): Plan<T> {
  const results: T[] = [];
  const task = { name: 'local', plan: () => plan };
  const collect = (result: T): unknown => results.push(result);
  yield* batch({ stage: null, task, shared: null, count: 1, isLight: true, item: () => null, collect });
  return results[0];
}

/** The task that is one kernel, with its arguments split between the batch and the item. */
export const kernelTask: Task<KernelCall, object, unknown> = {
  name: 'kernel',
  *plan({ name, args }, item) {
    return yield { name, args: { ...args, ...item } };
  },
};

/** Asks for a batch of calls of one kernel. */
export function* kernelBatch<Name extends KernelName, Common extends keyof KernelArgs<Name> = never>(
  name: Name,
  common: Pick<KernelArgs<Name>, Common>,
  work: Omit<Batch<unknown, Omit<KernelArgs<Name>, Common>, KernelResult<Name>>, 'task' | 'shared'>,
): Plan<void> {
  yield { ...work, task: kernelTask, shared: { name, args: common } };
}

/** Reports `plan` as a stage of one step. */
export function* stage<T>(name: string, plan: Plan<T>): Plan<T> {
  yield { stage: name, added: 1, done: 0 };
  const result = yield* plan;
  yield { stage: name, added: 0, done: 1 };
  return result;
}

/** A kernel's run on the given Blas, which frees all that it allocated there. */
export function startKernel(blas: Blas, { name, args }: KernelCall): Stepwise<object> {
  return scoped(blas, function* () {
    const result = (kernels[name] as (blas: Blas, args: object) => object)(blas, args);
    return Symbol.iterator in result ? yield* result as Stepwise<object> : result;
  });
}

/** Runs a kernel on the given Blas, without pauses. */
export function runKernelOn(blas: Blas, call: KernelCall): object {
  return finish(startKernel(blas, call));
}

/** Runs a plan to its end on this thread. */
export function runPlan<T>(plan: Plan<T>, dispatch: Dispatch): T {
  let next = plan.next();
  while (!next.done) {
    const request = requestIn(next.value);
    if (request && 'task' in request) {
      for (let i = 0; i < request.count; i++) {
        if (request.before) runPlan(request.before(), dispatch);
        request.collect(runPlan(request.task.plan(request.shared, request.item(i, true)), dispatch), i);
      }
    }
    next = plan.next(request && 'args' in request ? dispatch(request) : undefined);
  }
  return next.value;
}
