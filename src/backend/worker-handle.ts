import { host } from '../host/current.js';
import { ValidationError } from '../core/errors.js';
import { WORKER_SOURCE } from '../generated/worker.js';
import type { Thread } from '../host/host.js';
import { memoryCeiling } from './engines.js';
import { buffersOf, detachable, type Notice, type Release, type Reply, type Request, type Setup } from './messages.js';
import { startHelper } from './recruit.js';

/** A worker that has not answered by then is taken to be blocked by the platform. */
const START_TIMEOUT_MS = 20_000;

/** Buffers that are kept for reuse: enough for a block of data and its scaling for two workers. */
const MOST_SPENT = 8;

/** The addresses of a worker's WASM memory. It has one like this thread's, so that both give the same bits. */
export function workerReservation(): number {
  const bytes = memoryCeiling();
  return bytes === 0 ? 0 : host.wasmReservation(bytes);
}

/** The main thread's side of one worker, which does one thing at a time. */
export class WorkerHandle {
  /** Whether it came to run. */
  readonly started: Promise<boolean>;
  private waiting: { resolve(reply: Reply): void; reject(error: Error): void } | undefined;
  private onShare: ((share: number) => void) | undefined;
  private death: Error | undefined;
  private readonly thread: Thread;

  private constructor() {
    this.thread = host.startThread(
      WORKER_SOURCE,
      {
        onMessage: (message) => this.receive(message as Reply | Notice),
        onDeath: (reason) => this.stop(reason),
      },
      workerReservation(),
    );
    this.thread.post({ memoryCeiling: memoryCeiling() } satisfies Setup, []);
    const timer = setTimeout(() => this.stop('it never started'), START_TIMEOUT_MS);
    this.started = this.nextReply()
      .then(Boolean, () => false)
      .finally(() => clearTimeout(timer));
  }

  /** A worker that is starting, or undefined where the platform has none or refuses at once. */
  static start(): WorkerHandle | undefined {
    try {
      return new WorkerHandle();
    } catch {
      return undefined;
    }
  }

  get isAlive(): boolean {
    return !this.death;
  }

  private receive(message: Reply | Notice): void {
    // In a browser, a busy worker could not start a thread of its own.
    if ('invitation' in message) return startHelper(message.invitation);
    if (!('share' in message)) return this.waiting?.resolve(message);
    try {
      if (this.waiting) this.onShare?.(message.share);
    } catch (error) {
      // The application's progress handler has thrown, which ends its fit.
      this.waiting?.reject(error as Error);
      this.stop('its fit ended');
    }
  }

  private async nextReply(): Promise<Reply> {
    if (this.death) throw this.death;
    this.thread.keepAlive(true);
    try {
      return await new Promise((resolve, reject) => (this.waiting = { resolve, reject }));
    } finally {
      this.waiting = undefined;
      this.thread.keepAlive(false);
    }
  }

  /** `spent` holds memory that earlier requests are done with, for this one to use and to add to. */
  async run(request: Request, spent: ArrayBuffer[], onShare?: (share: number) => void): Promise<unknown> {
    this.onShare = onShare;
    const ready = { ...request, shared: detachable(request.shared, []), item: detachable(request.item, spent) };
    if (!this.death) this.thread.post(ready, buffersOf(ready));
    const { result, error, spent: returned = [] } = await this.nextReply();
    spent.push(...returned);
    spent.splice(0, spent.length - MOST_SPENT);
    if (!error) return result;
    throw error.name === 'ValidationError' ? new ValidationError(error.message) : new Error(error.message);
  }

  release(what: Release['release']): void {
    if (!this.death) this.thread.post({ release: what }, []);
  }

  /** Ends the worker, and fails the run that it has in hand. */
  stop(reason: string): void {
    if (this.death) return;
    this.death = new Error(`A worker died during the fit: ${reason}. If memory ran out, try fewer workers.`);
    this.thread.terminate();
    this.waiting?.reject(this.death);
  }
}
