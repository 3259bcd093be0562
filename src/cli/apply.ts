// --model: a saved model on the rows of a new file.
import { readFileSync } from 'node:fs';
import { ValidationError } from '../core/errors.js';
import { formatCount, plural } from '../core/format.js';
import type { Matrix } from '../core/matrix.js';
import { load, Pipeline, type PipelineStep } from '../index.js';
import { listNames } from '../io/choose.js';
import { inFile } from '../io/encoding/lines.js';
import { columnNames } from '../io/table-columns.js';
import { running } from './context.js';
import { type Kind, KINDS, type Model } from './estimators.js';
import { readNewRows, type Sets, withNamedColumns } from './input/sets.js';
import type { Data } from './input/source.js';
import type { Request } from './request.js';
import { type DrawnSets, drawnSets } from './sample.js';
import { scoreRows } from './score.js';
import type { Terminal } from './terminal.js';

/** A saved model, and what it made of new rows. */
export interface Application {
  request: Request;
  kind: Kind;
  model: Model;
  /** The rows as they were read, as the target. */
  sets: Sets;
  /** Those that are drawn, after the model's steps. */
  drawn: DrawnSets;
  scores: Matrix;
}

interface Opened {
  kind: Kind;
  steps: PipelineStep[];
  model: Model;
  /** The names of the columns that it takes, if they had any. */
  columns: string[] | null;
}

function openModel(path: string): Opened {
  try {
    const saved = load(readFileSync(path, 'utf8'));
    const chain = saved instanceof Pipeline ? saved.chain : [saved as PipelineStep];
    const kind = KINDS.find(({ Class }) => chain.at(-1) instanceof Class);
    if (!kind) throw new ValidationError('--model needs an estimator, or a pipeline that ends in one.');
    const model = chain.at(-1) as Model;
    if (!model.toJSON().state) throw new ValidationError('This model was saved before its fit.');
    return { kind, steps: chain.slice(0, -1), model, columns: (saved as Pipeline).featureNamesIn_ };
  } catch (thrown) {
    throw inFile(path, thrown);
  }
}

/** The table without the columns that the model does not know. Whether all the others are there, the model says. */
function withKnownColumns(table: Data, columns: string[] | null, file: string, terminal: Terminal): Data {
  const known = new Set(columns);
  const names = columnNames(table);
  const others = names.filter((name) => !known.has(name));
  if (others.length === 0 || others.length === names.length) return table;
  const shown =
    listNames(others.slice(0, 5)) + (others.length > 5 ? ` and ${formatCount(others.length - 5)} more` : '');
  terminal.say(`${file}: left out ${plural(others.length, 'column')} that the model was not fitted on: ${shown}.`);
  return withNamedColumns(table, known);
}

/** Applies the model of `--model` to the file. */
export async function applyModel(request: Request, terminal: Terminal): Promise<Application> {
  const [path, file] = [request.model as string, request.files[0]];
  const { kind, steps, model, columns } = openModel(path);
  const read = await readNewRows(request, terminal);
  const sets = { ...read, target: withKnownColumns(read.target, columns, file, terminal) };
  return running({ request, terminal }, 'Projecting', async (how) => {
    try {
      const [scored] = await scoreRows([model], [{ table: sets.target, side: 0, steps, isDrawn: true }], how);
      const [[scores], drawn] = [scored.scores, drawnSets(sets, [scored.drawn])];
      terminal.say(`Applied the ${kind.Class.name} of ${path} to the ${plural(scores.rows, 'row')} of ${file}.`);
      return { request, kind, model, sets, drawn, scores };
    } catch (error) {
      if (!(error instanceof ValidationError)) throw error;
      // The library calls every new input X.
      throw new ValidationError(
        error.message.replace(/\bX\b(?= )/, () => file),
        { cause: error },
      );
    }
  });
}
