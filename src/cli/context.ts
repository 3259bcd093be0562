import type { AsyncOptions } from '../index.js';
import type { Prepared } from './prepare.js';
import type { Request } from './request.js';
import type { Terminal } from './terminal.js';
import type { Warnings } from './warnings.js';

/** What a fit works with. */
export interface Context {
  request: Request;
  prepared: Prepared;
  terminal: Terminal;
  warnings: Warnings;
}

/** Runs long work on the threads that the user allows, and shows its progress under `title`. */
export function running<T>(
  { terminal, request }: Pick<Context, 'terminal' | 'request'>,
  title: string,
  work: (how: AsyncOptions) => Promise<T>,
): Promise<T> {
  return terminal.showing(title, (onProgress) => work({ onProgress, workers: request.workers }));
}
