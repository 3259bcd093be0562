// Under `ulimit -v`, the 10 GB of addresses that Node reserves for each WASM memory would leave the command without
// WASM, workers or HDF5. Only an option at Node's start avoids that.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { defaultThreads } from '../core/limits.js';
import { host } from '../host/current.js';

/** The option of Node, from 20.15 on, under which a WASM memory reserves only its own maximum. */
const UNGUARDED_FLAG = '--disable-wasm-trap-handler';
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Whether the limit has too little room for the memories of this thread, the HDF5 library and the workers. */
function needsRestart(): boolean {
  const canAddFlag =
    process.allowedNodeEnvironmentFlags.has(UNGUARDED_FLAG) && !process.execArgv.includes(UNGUARDED_FLAG);
  const each = host.wasmReservation(0);
  return canAddFlag && each > 0 && host.spareAddresses() < (2 + defaultThreads()) * each;
}

/** The standard streams, and the descriptors that the arguments name, as a shell's `<(zcat file)` does. */
function descriptors(): (number | 'ignore')[] {
  const named = [...process.argv.join(' ').matchAll(/\/fd\/(\d{1,3})\b/g)].map(([, digits]) => Number(digits));
  return Array.from({ length: 1 + Math.max(2, ...named) }, (_, fd) => (fd <= 2 || named.includes(fd) ? fd : 'ignore'));
}

/** Where that helps, runs the command in a process with that option, ends as it ends, and says that it did. */
export async function ranInNewProcess(): Promise<boolean> {
  if (!needsRestart()) return false;
  let code: number | null, signal: NodeJS.Signals | null;
  let child: ChildProcess | undefined;
  const forward = (received: NodeJS.Signals): unknown => child?.kill(received);
  try {
    child = spawn(process.execPath, [UNGUARDED_FLAG, ...process.execArgv, ...process.argv.slice(1)], {
      stdio: descriptors(),
    });
    for (const name of SIGNALS) process.on(name, forward);
    [code, signal] = await once(child, 'exit');
  } catch {
    // No process could start, so this one does what it can.
    return false;
  } finally {
    for (const name of SIGNALS) process.off(name, forward);
  }
  process.exitCode = code ?? 1;
  if (signal) process.kill(process.pid, signal);
  return true;
}
