import { describeValue, ValidationError } from '../../core/errors.js';
import { censusOf, type Census } from './census.js';
import type { ChunkBuilder } from './chunk-builder.js';
import type { ColumnPlan } from './columns.js';
import type { Row } from './rows.js';
import { adviceToAdd, type ReadOptions } from './table-options.js';

const TOTAL_LABEL = /^(grand )?(totals?|sum|summe|gesamt):?$/i;
/** Spreadsheets round what they show. */
const TOTAL_TOLERANCE = 1e-3;
/** A row of totals shows in any few columns, and summing all would slow every file. */
const SUMMED_COLUMNS = 4;

/** Catches rows that read without a fault and would still make a wrong table. */
export class RowAudit {
  private readonly censuses: Census[];
  private readonly sums: Float64Array;
  private rows = 0;

  constructor(
    private readonly plan: ColumnPlan,
    private readonly builder: ChunkBuilder,
    private readonly sample: readonly Row[],
    private readonly options: ReadOptions,
  ) {
    this.censuses = plan.presumedText.map((position) => censusOf(sample, position, options.missing));
    this.sums = new Float64Array(Math.min(SUMMED_COLUMNS, plan.numeric.length));
  }

  /** Looks at the row that the builder has just taken from `line`. */
  check(line: number): void {
    if (this.rows >= this.sample.length) this.requirePlanHolds(line);
    if (this.plan.annotations.length > 0 || this.plan.rowNames !== null) this.refuseTotals(line);
    this.rows++;
  }

  /** The plan comes from the first rows. Where later ones belie it, numbers would be lost. */
  private requirePlanHolds(line: number): void {
    const { plan, builder } = this;
    const refuse = (position: number, before: string): never => {
      throw new ValidationError(
        `${builder.locate(line, position)}: ${describeValue(builder.cells[position])} follows ${before}. Pass ` +
          `${adviceToAdd(this.options, 'annotations', position)} or ${adviceToAdd(this.options, 'drop', position)}, or list the numeric columns in columns, with missing ` +
          'for any words that stand for no value.',
      );
    };
    for (const position of plan.presumedEmpty) if (builder.cells[position]) refuse(position, 'only empty cells');
    plan.presumedText.forEach((position, i) => {
      this.censuses[i].add(builder.cells[position]);
      if (!this.censuses[i].isText) refuse(position, 'rows in which the column was text');
    });
  }

  private refuseTotals(line: number): void {
    const { cells, lastValues } = this.builder;
    const label = cells[this.plan.rowNames ?? this.plan.annotations[0]];
    const isSum = (sum: number, i: number): boolean => Math.abs(lastValues[i] - sum) < TOTAL_TOLERANCE * Math.abs(sum);
    if (this.rows > 1 && TOTAL_LABEL.test(label) && this.sums.some(isSum)) {
      throw new ValidationError(
        `Line ${line} ("${label}") holds the totals of the rows above. Pass ${adviceToAdd(this.options, 'skipLines', line)}.`,
      );
    }
    for (let i = 0; i < this.sums.length; i++) if (!Number.isNaN(lastValues[i])) this.sums[i] += lastValues[i];
  }
}
