// Every flag, by the name of the option that it sets.
import { defaultsOf, KINDS } from './estimators.js';

/** How a flag's text is read. */
export type Form = 'switch' | 'text' | 'texts' | 'repeated' | 'value' | 'column' | 'columns';

/** What a flag belongs to, and how it is read. */
export interface Flag {
  owner: 'command' | 'reader' | 'estimator';
  form: Form;
}

const COMMAND: Record<string, Form> = {
  split: 'text',
  target: 'repeated',
  background: 'repeated',
  metadata: 'text',
  joinOn: 'texts',
  labels: 'text',
  subjects: 'text',
  subjectPattern: 'text',
  read: 'text',
  intersect: 'switch',
  counts: 'switch',
  topVariance: 'value',
  impute: 'value',
  estimator: 'texts',
  folds: 'value',
  stability: 'switch',
  model: 'text',
  workers: 'value',
  out: 'text',
  example: 'switch',
  help: 'switch',
  version: 'switch',
};

const READER: Record<string, Form> = {
  key: 'text',
  transpose: 'switch',
  sampleAxes: 'columns',
  drop: 'columns',
  columns: 'columns',
  annotations: 'columns',
  rowNames: 'column',
  header: 'switch',
  skipLines: 'value',
  delimiter: 'text',
  decimal: 'text',
  thousands: 'text',
  missing: 'texts',
  encoding: 'text',
  features: 'text',
  featureNames: 'text',
  featureType: 'text',
};

const ESTIMATOR: Record<string, Form> = {
  ...Object.fromEntries(
    KINDS.flatMap((kind) => Object.entries(defaultsOf(kind))).map(([name, value]) => [
      name,
      typeof value === 'boolean' ? 'switch' : 'value',
    ]),
  ),
  // Here it names the column that holds them.
  clusters: 'text',
};

/** The flags, by their options' names. */
export const FLAGS: ReadonlyMap<string, Flag> = new Map(
  Object.entries({ command: COMMAND, reader: READER, estimator: ESTIMATOR }).flatMap(([owner, forms]) =>
    Object.entries(forms).map(([name, form]) => [name, { owner, form } as Flag]),
  ),
);

/** The flag of an option: `--n-components` for `nComponents`, or `--cpca-n-components` for that of one estimator. */
export function flagOf(name: string, kind?: string): string {
  return `--${kind ? `${kind}-` : ''}${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** The options of one owner. */
export function namesOf(owner: Flag['owner']): string[] {
  return [...FLAGS].flatMap(([name, flag]) => (flag.owner === owner ? name : []));
}
