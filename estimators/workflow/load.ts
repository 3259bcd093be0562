import { openEnvelope, type Saved } from '../../src/persist/envelope.js';
import { type AnyStep, loadStep } from './load-step.js';
import { Moments } from './moments.js';
import { type LoadedSteps, Pipeline } from './pipeline.js';

/**
 * Opens anything that a `toJSON` of this library returned, as an object or a string. Where you know the kind, that
 * class's own `load` gives the exact type.
 */
export function load(json: Saved | string): AnyStep | Pipeline<LoadedSteps> | Moments {
  const saved = openEnvelope(json);
  if (saved.kind === 'Pipeline') return Pipeline.load(saved);
  return saved.kind === 'Moments' ? Moments.load(saved) : loadStep(saved);
}
