// From the command line's files to the target, the background and the labels.
import { stackRows } from '../../data/dataset.js';
import type { MatrixInput } from '../../data/input.js';
import { requireRows } from '../../data/pair-input.js';
import { labelled, valuesOf } from '../../io/labelled.js';
import { matrix } from '../../core/matrix.js';
import { classicData } from '../classic-data.js';
import type { Request } from '../request.js';
import type { Terminal } from '../terminal.js';
import { asLabels, columnOf, likelyGroups, splitRows } from './groups.js';
import { matchTables } from './match-columns.js';
import { readSheet, withSheet } from './metadata.js';
import { type Data, readSource } from './source.js';

/** What is fitted. All sets have the same columns in the same order. */
export interface Sets {
  target: Data;
  backgrounds: Data[];
  /** A group for each target row. */
  labels?: (string | number)[];
}

function exampleTables(terminal: Terminal): Data[] {
  terminal.say('The classic test: four target groups, hidden under variance that the background shares.');
  const { target, background, labels } = classicData();
  return [target, background].map((rows, side) =>
    labelled(matrix(rows.length, rows[0].length, Float64Array.from(rows.flat())), {
      annotations: side === 0 ? { group: labels.map(String) } : {},
    }),
  );
}

async function readTables(request: Request, terminal: Terminal): Promise<Data[]> {
  const { files, reading, split, labels, clusters, metadata } = request;
  const named = [split, labels, clusters].filter((name) => name !== undefined);
  const sheet = metadata === undefined ? undefined : await readSheet(metadata);
  const tables: Data[] = [];
  for (const file of files) tables.push(await readSource(file, reading, named, terminal));
  if (sheet) tables[0] = withSheet(tables[0], sheet, metadata as string, terminal);
  if (split !== undefined) return splitRows(tables[0], split, request);
  tables.forEach(({ shape }, i) => requireRows(shape[0], files[i]));
  return matchTables(tables, request, terminal);
}

/** The sets with all backgrounds as one. */
export function pooled(sets: Sets): Sets {
  const { backgrounds, target } = sets;
  if (backgrounds.length === 1) return sets;
  const isNamed = backgrounds.every(({ rowNames }) => rowNames);
  const rowNames = isNamed ? backgrounds.flatMap((table) => table.rowNames ?? []) : null;
  const all = labelled(stackRows(backgrounds.map(valuesOf)), { columns: target.columns, rowNames });
  return { ...sets, backgrounds: [all] };
}

/** The background as an estimator takes it: one table, or a list. */
export function backgroundOf({ backgrounds }: Sets): MatrixInput {
  return backgrounds.length === 1 ? backgrounds[0] : backgrounds;
}

/** Reads the sets, and says what it took for what. */
export async function readSets(request: Request, terminal: Terminal): Promise<Sets> {
  const hasFiles = request.files.length > 0;
  const [target, ...backgrounds] = hasFiles ? await readTables(request, terminal) : exampleTables(terminal);
  // A cluster is one group, so none are looked for in it.
  const isCluster = request.kinds.every(({ takesRest }) => takesRest);
  const column = request.labels ?? request.clusters ?? (isCluster ? undefined : likelyGroups(target, request.split));
  const flag = request.labels === undefined ? '--clusters' : '--labels';
  const labels = column === undefined ? undefined : asLabels(columnOf(target, column, flag));
  if (labels && hasFiles && request.labels === undefined) {
    terminal.say(`Groups are from the column "${column}"; --labels chooses another.`);
  }
  const sets = { target, backgrounds, labels };
  return request.kinds.some(({ takesList }) => takesList) ? sets : pooled(sets);
}
