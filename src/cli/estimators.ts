// The estimators that the command offers. Their options become flags by themselves, so a new one needs only a row here.
import { CCPCA, CPCA, GcPCA, KernelCPCA, PCPCA, SCPCA, SparseGcPCA, UCA, ValidationError } from '../index.js';
import { SCALING_SWITCHES } from '../../estimators/base/rules.js';

/** Options by their names in the library. */
export type Options = Record<string, unknown>;

/** A fitted or unfitted estimator. */
export type Model = CPCA | GcPCA | SCPCA | SparseGcPCA | KernelCPCA | PCPCA | UCA | CCPCA;

/** A value of `--estimator`. */
export interface Kind {
  /** The flag's value, and the start of its files' names. */
  name: string;
  /** Its line in `--help`. */
  about: string;
  /** What it does, for a reader of the report. */
  purpose: string;
  Class: new (options?: never) => Model;
  /** The options that the command sets where the user has not. `groups` is the number of the target's, if it has any. */
  lead?(given: Options, groups: number | undefined): Options;
  /** Its name for an option that others call by another, or null if it has no use for that one. */
  rename?(name: string, given: Options): string | null;
  /** The options that have no effect beside the others. */
  idle?(options: Options): string[];
  /** Whether its pictures show the background too. */
  drawsBackground?: boolean;
  /** Whether it takes several backgrounds one by one. The others get them pooled. */
  takesList?: boolean;
  /** Whether it sets a cluster against the rest, so that `--split` needs no `--background`. */
  takesRest?: boolean;
}

/** Only v1 has a contrast strength, and only the other versions are shrunk. */
const isV1 = ({ method }: Options): boolean => method === 'v1';
const shrunk = (given: Options): Options => (isV1(given) ? {} : { shrinkage: 'auto' });
const gcpcaName = (name: string, given: Options): string | null => (name === 'alpha' && !isV1(given) ? null : name);

const idleNull = ({ nPermutations, nShuffle }: Options): string[] =>
  nPermutations || nShuffle ? [] : ['nPermutations', 'nShuffle', 'alphaNull'];

/** Every estimator. */
export const KINDS: readonly Kind[] = [
  {
    name: 'cpca',
    about: 'contrastive PCA; --alpha is ratio (default), auto, all or a number',
    purpose: "Contrastive PCA subtracts α times the background's variance from the target's. At α = 0 it is plain PCA.",
    Class: CPCA,
    lead: ({ alphaValue }) => (alphaValue === undefined ? { alphaSelection: 'ratio' } : {}),
    rename: (name, { alpha }) =>
      name !== 'alpha' ? name : typeof alpha === 'string' ? 'alphaSelection' : 'alphaValue',
    idle: ({ alphaSelection }) =>
      alphaSelection === 'auto' || alphaSelection === 'all' ? [] : ['nAlphas', 'maxLogAlpha', 'nAlphasToReturn'],
  },
  {
    name: 'gcpca',
    about: 'generalized contrastive PCA, which has no α to choose',
    purpose:
      "Generalized contrastive PCA ranks directions by how the target's variance compares with the background's along them.",
    Class: GcPCA,
    lead: (given) => ({ nComponents: 2, ...shrunk(given) }),
    rename: gcpcaName,
    idle: idleNull,
    drawsBackground: true,
  },
  {
    name: 'scpca',
    about: 'CPCA with few features in each component; it looks for --n-centers groups',
    purpose:
      'Sparse contrastive PCA builds each component from a few features. It tries many settings, and keeps the one that shows the clearest groups.',
    Class: SCPCA,
    lead: ({ clusters }, groups) => (clusters === undefined ? { nCenters: groups } : {}),
    rename: (name) => (name === 'alpha' ? 'contrasts' : name),
    idle: ({ clustMethod, nCenters }) => [
      ...(clustMethod === 'hclust' ? [] : ['linkageMethod']),
      ...(nCenters === 1 ? ['penalties'] : ['nMedoids']),
    ],
  },
  {
    name: 'sparse-gcpca',
    about: 'gcPCA with few features in each component',
    purpose: "Sparse gcPCA builds each of gcPCA's components from a few features. A larger penalty leaves fewer.",
    Class: SparseGcPCA,
    lead: (given) => ({ nSparse: 2, ...shrunk(given) }),
    rename: (name, given) => (name === 'nComponents' ? 'nSparse' : gcpcaName(name, given)),
    idle: idleNull,
    drawsBackground: true,
  },
  {
    name: 'kernel-cpca',
    about: 'CPCA for curved patterns, which no weighted sum of features shows',
    purpose:
      'Kernel contrastive PCA can follow curved patterns. Its components are not sums of features, so they have no loadings.',
    Class: KernelCPCA,
    idle: ({ kernel }) => (kernel === 'poly' ? [] : ['degree', 'coef0']),
  },
  {
    name: 'pcpca',
    about: 'probabilistic CPCA; --gamma is the weight of the background',
    purpose:
      'Probabilistic contrastive PCA fits a model under which the target is likely and the background is not. γ is the weight of the background.',
    Class: PCPCA,
  },
  {
    name: 'uca',
    about: 'unique component analysis, which keeps several backgrounds apart',
    purpose:
      'Unique component analysis finds where the target varies most while each background varies little, and sets the strength of each contrast itself.',
    Class: UCA,
    drawsBackground: true,
    takesList: true,
  },
  {
    name: 'ccpca',
    about: 'what sets a cluster apart; without --background, from all other rows',
    purpose: 'ccPCA finds the features that set the target, a cluster, apart from the other rows.',
    Class: CCPCA,
    drawsBackground: true,
    takesRest: true,
  },
];

/** What is fitted without `--estimator`. */
export const DEFAULT_KINDS: readonly string[] = ['cpca', 'gcpca'];

/** An estimator's options, with the library's defaults. */
export function defaultsOf({ Class }: Kind): Options {
  return new Class().getParams();
}

/** What an estimator calls one of the given options, or null if it doesn't take it. */
export function ownName(kind: Kind, name: string, given: Options): string | null {
  const own = kind.rename ? kind.rename(name, given) : name;
  return own !== null && Object.hasOwn(defaultsOf(kind), own) ? own : null;
}

/** The option that scales an estimator's columns to one variance, and whether it is set. */
export function scalingOf(model: Model): { option: string; isOn: boolean } {
  const options: Options = model.getParams();
  const option = SCALING_SWITCHES.find((name) => name in options) as string;
  return { option, isOn: options[option] === true };
}

/** An unfitted estimator. Throws if an option's value is wrong. */
export function makeModel(kind: Kind, given: Options, groups?: number): Model {
  const own: Options = {};
  for (const [name, value] of Object.entries(given)) {
    const option = ownName(kind, name, given);
    if (option === null) continue;
    if (option in own) throw new ValidationError(`${kind.Class.name}: two flags set ${option}. Keep one.`);
    own[option] = value;
  }
  return new kind.Class({ ...kind.lead?.(own, groups), ...own } as never);
}
