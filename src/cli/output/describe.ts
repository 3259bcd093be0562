// What the command calls a model, its settings and its components.
import { basename } from 'node:path';
import { range } from '../../core/matrix.js';
import { pickComponents } from '../../plot/components.js';
import { readFit } from '../../plot/model.js';
import { type Kind, type Model, type Options, ownName, scalingOf } from '../estimators.js';
import { flagOf } from '../flags.js';
import { columnOf } from '../input/groups.js';
import type { Sets } from '../input/sets.js';
import type { Data } from '../input/source.js';
import type { Request } from '../request.js';

const SYMBOLS: Record<string, string> = {
  alpha: 'α',
  alphas: 'α',
  gamma: 'γ',
  gammaMax: 'limit of γ',
  noiseVariance: 'σ²',
  lassoPenalty: 'penalty',
};
/** A longer list of values is given by its ends. */
const MOST_LISTED = 5;

const short = (value: unknown): string =>
  Array.isArray(value) ? value.map(short).join(', ') : String(Number(Number(value).toPrecision(3)));

/** The options that a fit has used. */
function usedOptions(kind: Kind, model: Model): [string, unknown][] {
  const options: Options = model.getParams();
  const idle = [...(kind.idle?.(options) ?? []), ...(scalingOf(model).isOn ? [] : ['scaling'])];
  return Object.entries(options).filter(
    ([name, value]) => value !== null && !idle.includes(name) && ownName(kind, name, options) !== null,
  );
}

/** The estimator, the strength of its contrast, and what its fit chose: "CPCA, α = 12.3". */
export function titleOf(kind: Kind, model: Model): string {
  const { estimator, settings } = model.summary();
  const given = usedOptions(kind, model).filter(([name]) => name === 'alpha' || name === 'gamma');
  const chosen = Object.entries(settings).flatMap(([name, value]) =>
    name.endsWith('_') && typeof value !== 'string' && value !== null ? [[name.slice(0, -1), value] as const] : [],
  );
  const numbers = [...new Map([...given, ...chosen])].map(
    ([name, value]) => `${SYMBOLS[name] ?? name} = ${short(value)}`,
  );
  const variant = settings.method ?? settings.kernel;
  return [variant ? `${estimator} ${variant}` : estimator, ...numbers].join(', ');
}

/** Each option that a fit has used, as the flag that sets it. `clusters` is the column that gave that option. */
export function settingsOf(kind: Kind, model: Model, clusters: string = '(as saved)'): string[] {
  return usedOptions(kind, model).map(([name, value]) => {
    if (name === 'clusters') return `--clusters ${clusters}`;
    if (typeof value === 'boolean') return flagOf(name).replace('--', value ? '--' : '--no-');
    const values = [value].flat();
    if (values.length <= MOST_LISTED) return `${flagOf(name)} ${values.join()}`;
    return `${flagOf(name)} (${values.length} from ${short(values[0])} to ${short(values.at(-1))})`;
  });
}

/** The components' names, as on the figures' axes. */
export function componentNames(model: Model): string[] {
  const fit = readFit('the command', model);
  return pickComponents('the command', fit, range(fit.summary.values.length)).map(({ name }) => name);
}

/** Words as a sentence lists them: "a, b and c". */
export function inWords(words: readonly string[]): string {
  return words.length < 2 ? words.join('') : `${words.slice(0, -1).join(', ')} and ${words.at(-1)}`;
}

/** What the user calls each set: its files, or its values in the column of `--split`, of which `most` are named. */
export function setNames({ files, split }: Request, { target, backgrounds }: Sets, most: number = 4): [string, string] {
  if (files.length === 0) return ['The example', 'its background'];
  const namesOf = (tables: Data[], given: string[]): string[] =>
    split === undefined
      ? given
      : [...new Set(tables.flatMap((table) => [...new Set(columnOf(table, split, '--split'))]))];
  // Two 10x folders may differ only in the folders above them.
  const short = files.map((file) => basename(file));
  const [first, ...others] = new Set(short).size === files.length ? short : files;
  const list = (names: string[]): string =>
    inWords(names.length > most ? [...names.slice(0, most - 1), `${names.length - most + 1} more`] : names);
  return [list(namesOf([target], [first])), list(namesOf(backgrounds, others))];
}
