// From the words of a command line to options by name.
import { parseArgs } from 'node:util';
import { describeValue, messageOf, ValidationError } from '../core/errors.js';
import { checkOptions, text } from '../core/options.js';
import type { Options } from './estimators.js';
import { type Flag, flagOf, FLAGS, type Form } from './flags.js';

/** The flags that were given, by owner, and the other words. */
export type Parsed = Record<Flag['owner'], Options> & { files: string[] };

/** What other tools call the flags. */
const ADVICE = {
  seed: '--random-state',
  output: '--out',
  sheet: '--key',
  layer: '--key',
  sep: '--delimiter',
  model: '--estimator',
  threads: '--workers',
  raw: 'Use "--counts" for raw counts, or "--key raw" for that part of an .h5ad file.',
};

const WORDS = new Map(Object.entries({ true: true, false: false, null: null }));

function valueOf(word: string): unknown {
  if (WORDS.has(word)) return WORDS.get(word);
  return word.trim() === '' || Number.isNaN(Number(word)) ? word : Number(word);
}

const columnOf = (word: string): string | number => (/^\d+$/.test(word) ? Number(word) : word);
const listOf = (words: string): string[] => words.split(',').map((word) => word.trim());

/** The forms that give a list add to it when their flag comes again. */
const READ: Record<Form, (word: string, before: unknown[]) => unknown> = {
  switch: valueOf,
  text: (word) => (word === '\\t' ? '\t' : word),
  texts: (words, before) => [...before, ...listOf(words)],
  repeated: (word, before) => [...before, word],
  // "3," is a list of one.
  value: (words) => (words.includes(',') ? listOf(words).filter(Boolean).map(valueOf) : valueOf(words)),
  column: (word) => (word === 'false' ? false : columnOf(word)),
  columns: (words, before) => [...before, ...listOf(words).map(columnOf)],
};
const LISTS: readonly Form[] = ['texts', 'repeated', 'columns'];

const NAMES = new Map([...FLAGS.keys()].map((name) => [flagOf(name), name]));

function refuseUnknown(flag: string): void {
  try {
    checkOptions('The command', { [flag]: '' }, Object.fromEntries([...NAMES.keys()].map((f) => [f, text])), ADVICE);
  } catch (error) {
    throw new ValidationError(messageOf(error).replace(/The options are .*/, '--help lists them.'));
  }
}

/** Reads the words after the command's name. Only the flags' names and forms are checked here. */
export function parseFlags(args: readonly string[]): Parsed {
  const options = Object.fromEntries(
    [...FLAGS].map(([name, { form }]) => [flagOf(name).slice(2), { type: form === 'switch' ? 'boolean' : 'string' }]),
  ) as Record<string, { type: 'boolean' | 'string' }>;
  // Strict parsing would refuse a negative number as a value.
  const { tokens } = parseArgs({ args: [...args], options, strict: false, tokens: true });
  const parsed: Parsed = { command: {}, reader: {}, estimator: {}, files: [] };
  for (let at = 0; at < tokens.length; at++) {
    const [token, next] = [tokens[at], tokens.at(at + 1)];
    if (token.kind === 'positional') parsed.files.push(token.value);
    if (token.kind !== 'option') continue;
    const given = token.rawName === '-h' ? '--help' : token.rawName;
    const positive = given.replace(/^--no-/, '--');
    const isNegated = positive !== given && FLAGS.get(NAMES.get(positive) ?? '')?.form === 'switch';
    const name = NAMES.get(isNegated ? positive : given) as string;
    if (name === undefined) refuseUnknown(given);
    const { owner, form } = FLAGS.get(name) as Flag;

    let word = token.value;
    if (form === 'switch') {
      if (word === undefined && next?.kind === 'positional' && /^(true|false)$/.test(next.value)) {
        word = next.value;
        at++;
      }
      if (word !== undefined && (isNegated || !/^(true|false)$/.test(word))) {
        throw new ValidationError(`${given} takes no value; got ${describeValue(word)}.`);
      }
      word ??= String(!isNegated);
    } else if (!word || (!token.inlineValue && word.startsWith('--'))) {
      throw new ValidationError(`${given} needs a value.`);
    }
    const before = parsed[owner][name];
    if (before !== undefined && !LISTS.includes(form)) throw new ValidationError(`${flagOf(name)} is given twice.`);
    parsed[owner][name] = READ[form](word, (before ?? []) as unknown[]);
  }
  return parsed;
}
