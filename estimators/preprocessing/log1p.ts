import { runNow } from '../../src/backend/backend.js';
import type { Plan } from '../../src/backend/plan.js';
import { describeColumn } from '../../src/data/cells.js';
import { type Dataset, placeOf } from '../../src/data/dataset.js';
import type { MatrixInput } from '../../src/data/input.js';
import { toRows } from '../../src/data/output.js';
import { labelOf } from '../../src/data/sets.js';
import { ValidationError } from '../../src/core/errors.js';
import type { Saved } from '../../src/persist/envelope.js';
import type { Place } from '../../src/stream/stream.js';
import { type Definition, type Side, Step } from '../base/step.js';

const DEFINITION: Definition<object, object> = {
  kind: 'Log1p',
  rules: {},
  defaults: () => ({}),
  allowMissing: true,
  learned: {},
};

/** Writes log(1 + x) for each value, up to the first that is not above −1. Returns how many it wrote. */
function takeLogarithms(values: Float64Array, logs: Float64Array): number {
  for (let at = 0; at < values.length; at++) {
    if (values[at] <= -1) return at;
    logs[at] = Math.log1p(values[at]);
  }
  return values.length;
}

/** log(1 + x) in every cell, as is usual for counts. Sparse data stays sparse, and a missing cell stays missing. */
export class Log1p extends Step<object, object> {
  constructor(options?: Record<string, never>) {
    super(DEFINITION, options);
  }

  /** Opens what `toJSON` returned, as an object or a string. */
  static load(json: Saved | string): Log1p {
    return new Log1p().restore(json);
  }

  /** @internal */
  protected *learn(): Plan<object> {
    yield;
    return {};
  }

  /** @internal */
  protected *apply(data: Dataset, side: Side, { names }: { names: string[] | null }, place: Place): Plan<Dataset> {
    const logs = place.scratch.values(data.data.length);
    const at = takeLogarithms(data.data, logs);
    yield;
    if (at === logs.length) return { ...data, data: logs };
    const [row, column] = placeOf(data, at);
    throw new ValidationError(
      `Log1p needs values above -1, but ${labelOf(side)} row ${place.firstRow + row} has ${data.data[at]} in ${describeColumn(names, column)}.`,
    );
  }

  /** @internal */
  protected override effectOf(): { log1p: true } {
    return { log1p: true };
  }

  /** exp(x) − 1 in every cell. */
  inverseTransform(X: MatrixInput): number[][] {
    const logs = runNow(this.read(X, 'X', this.fitted));
    return toRows({ ...logs, data: logs.data.map(Math.expm1) });
  }
}
