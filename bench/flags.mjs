// The command line of run.mjs, for every part to read.
import { parseArgs } from 'node:util';

export const USAGE = `npm run bench -- [PART...] [options]

  --only REGEXP      only the rows whose id matches; --list prints the ids and runs nothing
  --skip A,B         leave out any of: peers, cpu, fit, async
  --all-peers        also time the peers that are several times slower than the fastest
  --problems FOLDER  the problems of the part "holds", which is skipped without them
  --earlier FOLDER   an earlier build of this package, for the part "permutations" to time beside this one
  --inputs FOLDER    keep the generated inputs there, and reuse them
  --shrink N         divide the rows and columns of the part "sparse" by N, to try it out
  --timeout SECONDS  give up on a measurement after this long (default 900)`;

const SKIPPABLE = ['peers', 'cpu', 'fit', 'async'];

export const { values: flags, positionals: parts } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string', default: '' },
    list: { type: 'boolean' },
    skip: { type: 'string', default: '' },
    'all-peers': { type: 'boolean' },
    problems: { type: 'string' },
    earlier: { type: 'string' },
    inputs: { type: 'string' },
    shrink: { type: 'string', default: '1' },
    timeout: { type: 'string', default: '900' },
    help: { type: 'boolean' },
  },
});

const skipped = flags.skip.split(',').filter(Boolean);
const unknown = skipped.find((name) => !SKIPPABLE.includes(name));
if (unknown) throw new Error(`--skip takes ${SKIPPABLE.join(', ')}, not "${unknown}".`);
for (const name of ['shrink', 'timeout']) {
  if (!(Number(flags[name]) >= 1)) throw new Error(`--${name} takes a number from 1, not "${flags[name]}".`);
}

export const skips = (name) => skipped.includes(name);

/** Whether to measure the row with this id. */
export function wanted(id) {
  const matches = new RegExp(flags.only).test(id);
  if (matches && flags.list) console.log(id);
  return matches && !flags.list;
}
