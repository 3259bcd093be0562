import type { Progress } from '../backend/progress.js';
import { printable } from '../plot/markup.js';

/** Standard output or standard error. */
export interface Stream {
  write(text: string): unknown;
  isTTY?: boolean;
  columns?: number;
}

/** The width of the lines that the command breaks itself. */
const WIDTH = 100;
const BAR_WIDTH = 24;
/** How often progress is redrawn on a terminal, and how often a log gets a line of it. */
const [REDRAW_MS, LOG_MS] = [100, 5000];
/** The stages that count whole fits. */
const REFITS = ['folds', 'splits'];
const ERASE_LINE = '\r\x1b[K';

/** Names from a file must not steer the terminal. */
const linesOf = (text: string): string => `${text.split('\n').map(printable).join('\n')}\n`;

/** A heading, and beside it the words in lines that start at column `indent`. No word is cut. */
export function inColumns(heading: string, words: readonly string[], indent: number): string {
  const lines = [heading.padEnd(indent - 1)];
  for (const word of words) {
    const last = lines[lines.length - 1];
    if (last.length >= indent && last.length + 1 + word.length > WIDTH) lines.push(' '.repeat(indent - 1));
    lines[lines.length - 1] += ` ${word}`;
  }
  return lines.join('\n');
}

/** A solver counts on from run to run, in hundreds, so it is shown as the share of its present run, beside its stage. */
function describe({ stage, done, total }: Progress, named?: Progress): { share: number; text: string } {
  if (stage !== 'solver') return { share: done / Math.max(1, total), text: `${stage} ${done}/${total}` };
  const percent = Math.max(0, 100 - (total - done));
  if (!named || named.done === named.total) return { share: percent / 100, text: `solver ${percent}%` };
  return { share: (named.done + percent / 100) / named.total, text: `${describe(named).text}, solver ${percent}%` };
}

/** Results go to standard output; progress, warnings and errors to standard error. */
export class Terminal {
  /** The notes so far. */
  readonly notes: string[] = [];
  /** The warnings so far. */
  readonly warned: string[] = [];
  private readonly canRedraw: boolean;
  private isDrawn = false;

  constructor(
    private readonly stdout: Stream,
    private readonly stderr: Stream,
  ) {
    this.canRedraw = Boolean(stderr.isTTY) && process.env.TERM !== 'dumb';
  }

  /** Prints a note on how the data is read or prepared, which the report repeats. */
  say(text: string): void {
    this.notes.push(text);
    this.print(text);
  }

  /** Prints to standard output. */
  print(text: string): void {
    this.erase();
    this.stdout.write(linesOf(text));
  }

  /** Prints a warning. */
  warn(text: string): void {
    this.warned.push(text);
    this.complain(`Warning: ${text}`);
  }

  /** Prints to standard error. */
  complain(text: string): void {
    this.erase();
    this.stderr.write(linesOf(text));
  }

  /** Runs `work`, and shows its title and the progress that it reports. A log hears only of long work. */
  async showing<T>(title: string, work: (onProgress: (progress: Progress) => void) => T | Promise<T>): Promise<T> {
    let last = Date.now();
    let named: Progress | undefined;
    let refits: Progress | undefined;
    if (this.canRedraw) this.draw(`${title} …`);
    try {
      return await work((reported) => {
        // The stages inside each refit would say nothing of how much is left.
        if (REFITS.includes(reported.stage)) refits = reported;
        const progress = refits ?? reported;
        if (progress.stage !== 'solver') named = progress;
        if (Date.now() - last < (this.canRedraw ? REDRAW_MS : LOG_MS)) return;
        last = Date.now();
        const { share, text } = describe(progress, named);
        const bar = '#'.repeat(Math.round(BAR_WIDTH * share)).padEnd(BAR_WIDTH, '-');
        if (this.canRedraw) this.draw(`${title} [${bar}] ${text}`);
        else this.complain(`${title}: ${text}`);
      });
    } finally {
      this.erase();
    }
  }

  /** A line that wraps could not be erased. */
  private draw(line: string): void {
    this.stderr.write(ERASE_LINE + printable(line).slice(0, (this.stderr.columns || 80) - 1));
    this.isDrawn = true;
  }

  private erase(): void {
    if (this.isDrawn) this.stderr.write(ERASE_LINE);
    this.isDrawn = false;
  }
}
