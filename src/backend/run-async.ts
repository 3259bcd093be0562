import { host } from '../host/current.js';
import { bytesOf, defaultThreads } from '../core/limits.js';
import { callback, integer, type Rules } from '../core/options.js';
import { releaseMemory } from './engines.js';
import { InPlace } from './in-place.js';
import { sendable } from './messages.js';
import { type Batch, type Footprint, type KernelCall, kernelTask, type Plan, requestIn } from './plan.js';
import { acquire, giveBack, isAwaited, mostWorkers, rest, serveClaims, type Tenant, warmUp } from './pool.js';
import { type Progress, Stages, throttled } from './progress.js';
import type { WorkerHandle } from './worker-handle.js';

/** Options of `fitAsync`. */
export interface AsyncOptions {
  /** Aborts the fit, which then rejects with the signal's reason and leaves the model as it was. */
  signal?: AbortSignal;
  /** Called when a stage starts, and after each of its steps. */
  onProgress?: (progress: Progress) => void;
  /** The most workers to use: by default one a core, up to 8. Fewer are used if memory is short. With 0 the fit runs in place, in small steps. */
  workers?: number;
}

/** The longest that work in place goes on without giving the event loop a turn, where it has the choice. */
const TURN_MS = 12;
/** What a process takes before any fit, and what a worker takes beside a fit's matrices: itself and a block of data. */
const [PROCESS_BYTES, WORKER_BYTES] = [150e6, 100e6];
/** What a thread takes that helps a worker. */
const HELPER_BYTES = 15e6;

const isSignal = (value: unknown): boolean => typeof (value as AbortSignal | null)?.addEventListener === 'function';

/** The constraints of {@link AsyncOptions}. */
export const ASYNC_RULES: Rules<AsyncOptions> = {
  signal: { expected: 'an AbortSignal', accepts: isSignal },
  onProgress: callback,
  workers: integer(0, 256),
};

/** Works through a batch's items with `run`, while there are any and `mayGoOn`. */
type Feed = (run: (index: number) => Promise<unknown>, mayGoOn?: () => boolean) => Promise<void>;

/** One asynchronous run of a plan. */
class AsyncRun {
  private readonly busy = new Set<WorkerHandle>();
  private readonly spent: ArrayBuffer[] = [];
  private readonly stages: Stages;
  private readonly tenant: Tenant;
  readonly inPlace: InPlace;
  private workers: number;
  /** The bytes of the fit's working matrices, which each worker may need again. */
  private working = 0;
  private lastTurn = performance.now();
  private hasEnded = false;

  constructor({ workers = defaultThreads(), onProgress }: AsyncOptions) {
    this.workers = workers;
    if (workers > 0) warmUp();
    this.inPlace = new InPlace(Math.max(1, Math.min(workers, host.cores())));
    this.tenant = { limit: Math.max(workers, host.cores()), budget: host.memoryBytes() - PROCESS_BYTES };
    this.stages = new Stages((progress) => this.hasEnded || onProgress?.(progress));
  }

  /** Stops whatever is still running, after a failure or an abort. */
  end(): void {
    this.hasEnded = true;
    for (const worker of this.busy) worker.stop('the fit ended');
    serveClaims();
  }

  /** `onShare` is for a task that runs in place: its own stages are not the fit's, and its kernels' shares go there. */
  async drive<T>(plan: Plan<T>, onShare?: (share: number) => void): Promise<T> {
    try {
      let next = plan.next();
      while (!next.done) {
        await this.breathe();
        const request = requestIn(next.value);
        let answer: unknown;
        if (request && 'task' in request) {
          await this.runBatch(onShare ? { ...request, stage: null, isLight: true } : request);
        } else if (request && 'args' in request) {
          answer = await (onShare ? this.runInPlace(request, onShare) : this.runKernel(request));
        } else if (request && 'until' in request) await request.until;
        else if (request && 'working' in request) this.expect(request);
        else if (request && !onShare) this.stages.report(request.stage, request.done, request.added);
        this.requireRunning();
        next = plan.next(answer);
      }
      return next.value;
    } finally {
      // A plan that is left unfinished closes what it was reading.
      plan.return(undefined as T);
    }
  }

  private expect({ data, working }: Footprint): void {
    this.working = working;
    this.tenant.budget = host.memoryBytes() - PROCESS_BYTES - data - working;
  }

  private requireRunning(): void {
    if (this.hasEnded) throw new Error('The fit has ended.');
  }

  private async breathe(): Promise<void> {
    if (performance.now() - this.lastTurn > TURN_MS) {
      await host.nextTurn();
      this.lastTurn = performance.now();
    }
    this.requireRunning();
  }

  private runInPlace(call: KernelCall, onShare: (share: number) => void): Promise<unknown> {
    return this.inPlace.run(call, (share) => {
      if (share !== undefined) onShare(share);
      return this.breathe();
    });
  }

  private async runKernel(call: KernelCall): Promise<unknown> {
    let answer: unknown;
    const collect = (result: unknown): void => void (answer = result);
    await this.runBatch({ stage: null, task: kernelTask, shared: call, count: 1, item: () => ({}), collect });
    return answer;
  }

  private async runBatch(batch: Batch): Promise<void> {
    if (batch.stage) this.stages.report(batch.stage, 0, batch.count);
    const early = new Map<number, unknown>();
    let [started, collected] = [0, 0];
    const hasWork = (): boolean => started < batch.count && !this.hasEnded;
    let lastInLine: Promise<unknown> = Promise.resolve();
    const inTurn = async (before: Plan<void>, run: () => Promise<unknown>): Promise<unknown> => {
      const handedOver = lastInLine.then(() => this.drive(before)).then(() => ({ result: run() }));
      lastInLine = handedOver;
      return (await handedOver).result;
    };
    const feed: Feed = async (run, mayGoOn = () => true) => {
      for (let isFirst = true; hasWork() && (isFirst || mayGoOn()); isFirst = false) {
        const index = started++;
        early.set(index, await (batch.before ? inTurn(batch.before(), () => run(index)) : run(index)));
        this.requireRunning();
        for (; early.has(collected); early.delete(collected++)) batch.collect(early.get(collected), collected);
        if (batch.stage) this.stages.report(batch.stage, 1, 0);
        await this.breathe();
      }
    };
    if (this.workers > 0 && !batch.isLight && hasWork() && mostWorkers() > 0) {
      await this.runInWorkers(batch, hasWork, feed);
    }
    if (!hasWork()) return;
    // Unless the batch is light, no worker could start.
    if (!batch.isLight) this.workers = 0;
    await feed((index) =>
      this.stages.following((onShare) =>
        this.drive(batch.task.plan(batch.shared, batch.item(index, true)), throttled(onShare)),
      ),
    );
  }

  /** Takes as many workers as have items and memory. The cores that this leaves help them with their kernels. */
  private async runInWorkers({ task, shared, item, count }: Batch, hasWork: () => boolean, feed: Feed): Promise<void> {
    const { tenant, workers } = this;
    const bytes = WORKER_BYTES + this.working + 3 * bytesOf(shared);
    const width = Math.max(1, Math.min(workers, count, mostWorkers(), Math.floor(tenant.budget / bytes)));
    const helpers = Math.min(Math.min(workers, host.cores()) - width, (tenant.budget - width * bytes) / HELPER_BYTES);
    const threads = 1 + Math.floor(Math.max(0, helpers) / width);
    const sent = await this.drive(sendable(shared, count === 1));

    // A lane keeps its worker until another fit waits for one, and then queues again.
    const lane = async (isLeading: boolean): Promise<void> => {
      while (hasWork()) {
        const claim = { tenant, bytes, isWanted: hasWork };
        const worker = await acquire(claim);
        if (!worker) return;
        this.busy.add(worker);
        let calls = 0;
        const run = (index: number): Promise<unknown> => {
          const request = {
            task: task.name,
            item: item(index, false),
            shared: calls++ === 0 ? sent : undefined,
            threads,
          };
          return isLeading
            ? this.stages.following((onShare) => worker.run(request, this.spent, onShare))
            : worker.run(request, this.spent);
        };
        try {
          await feed(run, () => !isAwaited(tenant));
        } finally {
          this.busy.delete(worker);
          giveBack(claim, worker);
        }
      }
    };
    await Promise.all(Array.from({ length: width }, (_, i) => lane(i === 0)));
  }
}

/** Runs a plan in workers, or where none can start in place, on WASM where that is allowed. */
export async function runAsync<T>(plan: Plan<T>, options: AsyncOptions): Promise<T> {
  const { signal } = options;
  if (signal?.aborted) throw signal.reason;
  const run = new AsyncRun(options);
  let abort = (): void => undefined;
  const aborted = new Promise<never>((_, reject) => {
    abort = () => {
      reject(signal?.reason);
      run.end();
    };
  });
  signal?.addEventListener('abort', abort);
  try {
    const result = await Promise.race([aborted, run.drive(plan)]);
    run.inPlace.finish();
    return result;
  } finally {
    signal?.removeEventListener('abort', abort);
    run.end();
    releaseMemory();
    rest();
  }
}
