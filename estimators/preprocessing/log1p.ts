import { runNow } from '../../src/backend/backend.js';
import type { Plan } from '../../src/backend/plan.js';
import { describeColumn } from '../../src/data/cells.js';
import { type Dataset, mapStored } from '../../src/data/dataset.js';
import type { MatrixInput } from '../../src/data/input.js';
import { toRows } from '../../src/data/output.js';
import { labelOf } from '../../src/data/pair-input.js';
import { ValidationError } from '../../src/core/errors.js';
import type { Saved } from '../../src/persist/envelope.js';
import { type Definition, type Side, Step } from '../base/step.js';

const DEFINITION: Definition<object, object> = {
  kind: 'Log1p',
  rules: {},
  defaults: () => ({}),
  allowMissing: true,
  learned: {},
};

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
  protected apply(data: Dataset, side: Side, { names }: { names: string[] | null }): Plan<Dataset> {
    return mapStored(data, (value, row, column) => {
      if (!(value <= -1)) return Math.log1p(value);
      throw new ValidationError(
        `Log1p needs values above -1, but ${labelOf(side)} row ${row} has ${value} in ${describeColumn(names, column)}.`,
      );
    });
  }

  /** exp(x) − 1 in every cell. */
  inverseTransform(X: MatrixInput): number[][] {
    return toRows(runNow(mapStored(runNow(this.read(X, 'X', this.fitted)), Math.expm1)));
  }
}
