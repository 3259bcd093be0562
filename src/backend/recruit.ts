// Starts and ends the threads that help a team. None of them holds the process open.
import type { HelperNews, Invitation } from '../blas/board.js';
import { HELPER_SOURCE } from '../generated/helper.js';
import { host } from '../host/current.js';
import type { Thread } from '../host/host.js';

/** Nobody waits longer than this for a thread that the platform neither starts nor refuses. */
const PATIENCE_MS = 2000;

/** Threads that are started ahead of their work, where a running fit could not start one. They hold no memory. */
const waiting = new Set<Thread>();

/** `onStart` is called once the thread runs, or has failed to. Throws if the host refuses at once. */
function launch(onStart?: () => void): Thread {
  const thread = host.startThread(HELPER_SOURCE, {
    onMessage(news) {
      if ((news as HelperNews) === 'started') return onStart?.();
      thread.terminate();
      void prepareHelpers(waiting.size + 1);
    },
    onDeath() {
      waiting.delete(thread);
      onStart?.();
    },
  });
  // Chromium holds back messages to a new thread for a while. The answer to this one shows that they get through.
  thread.post({}, []);
  thread.keepAlive(false);
  return thread;
}

/** Where the host needs that, sees to it that so many threads are waiting. Any more are ended. */
export async function prepareHelpers(count: number): Promise<void> {
  if (!host.startsHelpersAhead) return;
  for (const thread of [...waiting].slice(count)) {
    waiting.delete(thread);
    thread.terminate();
  }
  const start = (): Promise<void> =>
    new Promise((resolve) => {
      waiting.add(launch(resolve));
      setTimeout(resolve, PATIENCE_MS);
    });
  await Promise.allSettled(Array.from({ length: count - waiting.size }, start));
}

/** Sends a thread to a team. Where none can start, the team does without. */
export function startHelper(invitation: Invitation): void {
  try {
    const [thread = launch()] = waiting;
    waiting.delete(thread);
    thread.post(invitation, []);
  } catch {
    // Its place stays marked as taken, so it is not tried again.
  }
}
