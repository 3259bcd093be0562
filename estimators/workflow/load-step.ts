import { describeValue } from '../../src/core/errors.js';
import { damaged } from '../../src/persist/codec.js';
import type { Saved } from '../../src/persist/envelope.js';
import { CCPCA } from '../ccpca.js';
import { CPCA } from '../cpca.js';
import { GcPCA } from '../gcpca.js';
import { KernelCPCA } from '../kernel-cpca.js';
import { PCPCA } from '../pcpca.js';
import { Log1p } from '../preprocessing/log1p.js';
import { NormalizeTotal } from '../preprocessing/normalize-total.js';
import { SCPCA } from '../scpca.js';
import { SimpleImputer } from '../preprocessing/simple-imputer.js';
import { SparseGcPCA } from '../sparse-gcpca.js';
import { TopVariance } from '../preprocessing/top-variance.js';
import { UCA } from '../uca.js';

const CLASSES = {
  CPCA,
  SCPCA,
  GcPCA,
  SparseGcPCA,
  KernelCPCA,
  PCPCA,
  UCA,
  CCPCA,
  SimpleImputer,
  NormalizeTotal,
  Log1p,
  TopVariance,
};

/** An estimator or a preprocessing step of any kind. */
export type AnyStep = InstanceType<(typeof CLASSES)[keyof typeof CLASSES]>;

/** Opens a saved estimator or preprocessing step of any kind. */
export function loadStep(saved: Saved): AnyStep {
  if (!Object.hasOwn(CLASSES, saved.kind)) throw damaged(`it names the unknown kind ${describeValue(saved.kind)}`);
  return CLASSES[saved.kind as keyof typeof CLASSES].load(saved);
}
