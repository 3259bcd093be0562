// The library's advice speaks of options and steps. Here it must speak of flags, or it can't be followed.
import { flagOf, FLAGS } from './flags.js';

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
const SCALAR = String.raw`${QUOTED}|'[^']*'|true\b|false\b|\d+(?:\.\d+)?`;
const LIST = String.raw`\[(?:(?:${SCALAR})(?:, (?:${SCALAR}))*)?\]`;
/** Where a plain word, such as key or missing, stands for the option. */
const LEADS = String.raw`(?<=\bas |\bThe option |\b(?:[Ss]et|[Ll]ower|[Rr]aise) |^\w+: )`;
/** Quoted text is the user's, and so is a word that is part of a path. */
const MENTION = new RegExp(
  String.raw`${QUOTED}|(?<![\w/\\.-])(?:(?<!\bas )(\w+): (${LIST}|${SCALAR})|([a-z]+[A-Z]\w*|${LEADS}[a-z]+|[a-z]+(?= names the column))(?![\w/\\]|\.\w))`,
  'g',
);

/** The command's own flags that stand for an option of the library. */
const SHARED = ['folds', 'joinOn'];

const PHRASES: readonly [RegExp, string][] = [
  [/(?<=same columns as )the fitted \w+/, 'the model'],
  [/\bTopVariance( in a Pipeline)?(?=[.,]|$)/g, '--top-variance'],
  [/^NormalizeTotal needs/, '--counts needs'],
  [/Leave this step out/, 'Leave it out'],
  [/use strategy 'constant'/, 'use --impute 0'],
  [/\b([Nn])ame the delimiter\b/g, '$1ame the --delimiter'],
  [/(?<=--n-centers or )clusters\b/, '--clusters'],
  [/(?<=one of these as --key)(?=:)/, ', or as FILE:KEY'],
  [/^readData: (?=--)/, ''],
  [/\bgammaMax_/g, 'the limit of γ'],
  [/; grid_ marks them/, ''],
  // Only a fitted model meets gaps that the command has not filled.
  [/\bThe output of the steps(?= has )/, 'The data'],
  [
    /Fill missing values first, for example with SimpleImputer in a Pipeline/,
    "The model was fitted on rows without gaps, so it can't fill any. Fill the cell, or remove the row",
  ],
];

/** A word as a shell would pass it on unchanged. */
export function shellWord(word: string): string {
  return /^[\w.,+/:=-]+$/.test(word) ? word : `'${word.replaceAll("'", String.raw`'\''`)}'`;
}

function setting(name: string, literal: string): string {
  const value: unknown = literal.startsWith("'") ? literal.slice(1, -1) : JSON.parse(literal);
  const { form, owner } = FLAGS.get(name) ?? {};
  if (form === 'switch') return value ? flagOf(name) : flagOf(name).replace('--', '--no-');
  const entries = [value].flat();
  const isMisread = (entry: unknown): boolean =>
    typeof entry === 'string' && (entry.includes(',') || (form === 'columns' && /^\d+$/.test(entry)));
  if (Array.isArray(value) && owner === 'reader' && (entries.length === 0 || entries.some(isMisread))) {
    return `--read ${shellWord(JSON.stringify({ [name]: value }))}`;
  }
  const isListOfOne = Array.isArray(value) && entries.length === 1 && form === 'value';
  return `${flagOf(name)} ${shellWord(entries.join() + (isListOfOne ? ',' : ''))}`;
}

/** A message of the library, with flags in the place of options. */
export function inFlags(message: string): string {
  const flagged = message.replace(MENTION, (whole, set?: string, literal?: string, named?: string) => {
    const option = set ?? named ?? '';
    const name = option === 'on' ? 'joinOn' : option;
    if (!FLAGS.has(name) || (FLAGS.get(name)?.owner === 'command' && !SHARED.includes(name))) return whole;
    return literal === undefined ? flagOf(name) : setting(name, literal);
  });
  return PHRASES.reduce((text, [pattern, words]) => text.replace(pattern, words), flagged);
}
