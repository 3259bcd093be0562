import type { FitWarning } from '../index.js';
import type { Terminal } from './terminal.js';
import { inFlags } from './wording.js';

/** A fit that serves only a figure or a fold would repeat the main fit's other warnings, or warn of an α that nobody chose. */
const ALWAYS_SHOWN = ['not-converged', 'slow-fit', 'empty-column'];

/** Shows the library's warnings, each once, under the name of the fit that they come from. */
export class Warnings {
  private readonly seen = new Set<string>();
  private title = '';
  private isAside = false;

  constructor(private readonly terminal: Terminal) {}

  /** The handler for `setWarningHandler`. */
  readonly show = ({ code, message }: FitWarning): void => {
    const key = this.isAside ? `${this.title} ${code}` : message;
    if (this.seen.has(key) || this.seen.has(message) || (this.isAside && !ALWAYS_SHOWN.includes(code))) return;
    this.seen.add(message).add(`${this.title} ${code}`);
    this.terminal.warn(`${this.title && `${this.title}: `}${inFlags(message)} [${code}]`);
  };

  /** Runs a fit that the user asked for. */
  of<T>(title: string, work: () => Promise<T>): Promise<T> {
    [this.title, this.isAside] = [title, false];
    return work();
  }

  /** Runs further fits in its service. */
  aside<T>(title: string, work: () => Promise<T>): Promise<T> {
    [this.title, this.isAside] = [title, true];
    return work();
  }
}
