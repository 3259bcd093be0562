import { callback, nullable, requireValue } from './options.js';

/** Something that a fit wants you to know. */
export interface FitWarning {
  /** Its kind, such as `overfit` or `not-converged`. docs/estimators.md lists them all. */
  code: string;
  /** What happened, and what to do about it. */
  message: string;
}

let handler: ((warning: FitWarning) => void) | null = null;

/** Sends warnings to `next` instead of `console.warn`. Null restores the console. */
export function setWarningHandler(next: ((warning: FitWarning) => void) | null = null): void {
  requireValue('setWarningHandler: the handler', next, nullable(callback));
  handler = next;
}

/** Shows a warning to the user. */
export function announce({ code, message }: FitWarning): void {
  if (handler) handler({ code, message });
  else console.warn(`contrastive-pca [${code}]: ${message}`);
}
