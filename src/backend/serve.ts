import { messageOf } from '../errors.js';
import { fastestBlas, releaseMemory } from './engines.js';
import { buffersOf, type Release, type Reply, type Request } from './messages.js';
import { runKernelOn, runPlan, type Task } from './plan.js';

/** A worker's end of its channel. */
export interface Port {
  onmessage: ((event: { data: Request | Release }) => void) | null;
  postMessage(reply: Reply, transfer: ArrayBuffer[]): void;
}

/** The life of a worker: it runs the tasks that it is sent, straight on the fastest Blas. */
export function serve(port: Port, tasks: Task<never, never, unknown>[]): void {
  let shared: unknown;
  port.onmessage = ({ data }) => {
    if ('release' in data) {
      shared = undefined;
      if (data.release === 'memory') releaseMemory();
      return;
    }
    try {
      shared = data.shared ?? shared;
      const task = tasks.find(({ name }) => name === data.task);
      if (!task) throw new Error(`Workers know no task "${data.task}".`);
      const result = runPlan(task.plan(shared as never, data.item as never), (call) =>
        runKernelOn(fastestBlas(), call),
      );
      const spent = buffersOf(data.item);
      port.postMessage({ result, spent }, [...buffersOf(result), ...spent]);
    } catch (error) {
      port.postMessage({ error: { name: (error as Error).name, message: messageOf(error) } }, []);
    }
  };
  port.postMessage({}, []);
}
