import { messageOf } from '../core/errors.js';
import { finish } from '../core/stepwise.js';
import { allowMemory, fastestBlas, releaseMemory, startWhereItFits, useThreads } from './engines.js';
import { buffersOf, discard, type Notice, type Release, type Reply, type Request, type Setup } from './messages.js';
import { runPlan, type Task } from './plan.js';
import { throttled } from './progress.js';

/** A worker's end of its channel. */
export interface Port {
  onmessage: ((event: { data: Setup | Request | Release }) => void) | null;
  postMessage(message: Reply | Notice, transfer: ArrayBuffer[]): void;
}

/** The life of a worker: it runs the tasks that it is sent, straight on the fastest Blas. */
export function serve(port: Port, tasks: Task<never, never, unknown>[]): void {
  let shared: unknown;
  port.onmessage = ({ data }) => {
    if ('memoryCeiling' in data) {
      allowMemory(data.memoryCeiling);
      fastestBlas();
      return port.postMessage({}, []);
    }
    if ('release' in data) {
      discard(shared);
      shared = undefined;
      if (data.release === 'memory') releaseMemory();
      return;
    }
    try {
      shared = data.shared ?? shared;
      const task = tasks.find(({ name }) => name === data.task);
      if (!task) throw new Error(`Workers know no task "${data.task}".`);
      useThreads(data.threads, (invitation) => port.postMessage({ invitation }, []));
      const onStep = throttled((share) => port.postMessage({ share }, []));
      const result = runPlan(task.plan(shared as never, data.item as never), (call) =>
        finish(startWhereItFits(fastestBlas(), call), onStep),
      );
      const spent = buffersOf(data.item);
      port.postMessage({ result, spent }, [...buffersOf(result), ...spent]);
    } catch (error) {
      port.postMessage({ error: { name: (error as Error).name, message: messageOf(error) } }, []);
    }
  };
}
