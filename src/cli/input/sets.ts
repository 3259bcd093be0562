// From the command line's files to the target, the background and the labels.
import { stackRows } from '../../data/dataset.js';
import { requireRows } from '../../data/sets.js';
import { exampleData } from '../../index.js';
import { labelled, type Labels } from '../../io/labelled.js';
import { columnNames } from '../../io/table-columns.js';
import { ValidationError } from '../../core/errors.js';
import { matrix, range, sum } from '../../core/matrix.js';
import { chunkedTable } from '../../stream/chunked.js';
import { stackedSource } from '../../stream/pass.js';
import { Stream } from '../../stream/stream.js';
import { type AnnDataSource, annDataSource, SET_NAMES } from '../anndata.js';
import type { Request } from '../request.js';
import { readSubjects, type Subjects } from '../subjects.js';
import type { Terminal } from '../terminal.js';
import { readFiles } from './files.js';
import { annotationName, asLabels, columnOf, likelyGroups } from './groups.js';
import { matchTables } from './match-columns.js';
import { requireRoom } from './size.js';
import { type Data, streamOfTable, withColumns } from './source.js';
import { splitRows } from './split.js';

/** What is fitted. All sets have the same columns in the same order. */
export interface Sets {
  target: Data;
  backgrounds: Data[];
  /** A group for each target row. */
  labels?: (string | number)[];
  /** The column that the labels are from. */
  labelsName?: string;
  subjects?: Subjects;
  /** The file that all sets are from, if that is an .h5ad. */
  annData?: AnnDataSource;
}

function exampleTables(terminal: Terminal): Data[] {
  terminal.say('The classic test: four target groups, hidden under variance that the background shares.');
  const { target, background, labels } = exampleData();
  return [target, background].map((rows, side) =>
    labelled(matrix(rows.length, rows[0].length, Float64Array.from(rows.flat())), {
      annotations: side === 0 ? { group: labels.map(String) } : {},
    }),
  );
}

/** The sets of the files, before any labels or subjects are read from them. */
type Tables = { tables: Data[] } & Pick<Sets, 'annData'>;

async function splitFile(table: Data, split: string, request: Request, terminal: Terminal): Promise<Tables> {
  if (request.subjectPattern !== undefined && request.subjects === undefined && !table.rowNames) {
    throw new ValidationError(
      `--subject-pattern looks in the rows' names, and ${request.files[0]} has none. Name the column to look in with --subjects.`,
    );
  }
  const tables = splitRows(table, split, request, terminal);
  const source = await annDataSource(table, request);
  if (!source) return { tables };
  const cellsOf = (set: Data): string[] => columnOf(set, split, '--split');
  const setOf = new Map(
    tables.flatMap((set, side) => [...new Set(cellsOf(set))].map((value) => [value, Math.min(side, 1)])),
  );
  const sets = Int8Array.from(cellsOf(table), (value) => setOf.get(value) ?? SET_NAMES.indexOf('neither'));
  return { tables, annData: { ...source, sets } };
}

async function readTables(request: Request, terminal: Terminal): Promise<Tables> {
  const { files, split } = request;
  if (files.length === 0) return { tables: exampleTables(terminal) };
  const tables = await readFiles(request, terminal);
  if (split !== undefined) return splitFile(tables[0], split, request, terminal);
  tables.forEach(({ shape }, i) => requireRows(shape[0], files[i]));
  // Among the rows of several backgrounds, each says which file it is from.
  const withFile = (table: Data, side: number): Data =>
    side > 0 && files.length > 2
      ? { ...table, annotations: { file: range(table.shape[0]).map(() => files[side]), ...table.annotations } }
      : table;
  return { tables: (await matchTables(tables, request, terminal)).map(withFile) };
}

/** The table with only those of its numeric columns that are named. */
export function withNamedColumns(table: Data, names: ReadonlySet<string>): Data {
  const kept = columnNames(table).flatMap((name, j) => (names.has(name) ? j : []));
  return kept.length === table.shape[1] ? table : withColumns(table, kept);
}

/** The row names and annotations of tables that stand one below another. A column that one lacks is blank there. */
export function pooledLabels(tables: Data[]): Labels {
  if (tables.length === 1) return tables[0];
  const names = new Set(tables.flatMap(({ annotations }) => Object.keys(annotations)));
  const cellsOf = (name: string): string[] =>
    tables.flatMap(({ annotations, shape }) =>
      Object.hasOwn(annotations, name) ? annotations[name] : range(shape[0]).map(() => ''),
    );
  return {
    rowNames: tables.every(({ rowNames }) => rowNames) ? tables.flatMap(({ rowNames }) => rowNames ?? []) : null,
    annotations: Object.fromEntries([...names].map((name) => [name, cellsOf(name)])),
  };
}

/** The sets with all backgrounds as one. */
export function pooled(sets: Sets): Sets {
  const { backgrounds, target, subjects } = sets;
  if (backgrounds.length === 1) return sets;
  const [streams, labels] = [backgrounds.map(streamOfTable), { ...pooledLabels(backgrounds), columns: target.columns }];
  const wholes = streams.flatMap(({ whole }) => whole ?? []);
  const all =
    wholes.length === streams.length
      ? labelled(stackRows(wholes), labels)
      : chunkedTable(new Stream(stackedSource(streams), labels.columns), labels);
  return { ...sets, backgrounds: [all], subjects: subjects && [subjects[0], subjects.slice(1).flat()] };
}

/** The background as an estimator takes it: one table, or a list. */
export function backgroundOf<One extends Data>({ backgrounds }: { backgrounds: One[] }): One | One[] {
  return backgrounds.length === 1 ? backgrounds[0] : backgrounds;
}

function readLabels(target: Data, request: Request, terminal: Terminal): Pick<Sets, 'labels' | 'labelsName'> {
  // A cluster is one group, so none are looked for in it. Nor are the subjects the groups that one hopes to find.
  const isCluster = request.kinds.every(({ takesRest }) => takesRest);
  const annotations = Object.fromEntries(
    Object.entries(target.annotations).filter(([name]) => name !== annotationName(target, request.subjects)),
  );
  const wanted =
    request.labels ??
    request.clusters ??
    (isCluster ? undefined : likelyGroups({ ...target, annotations }, annotationName(target, request.split)));
  if (wanted === undefined) return {};
  const labelsName = annotationName(target, wanted) ?? wanted;
  const labels = asLabels(columnOf(target, labelsName, request.labels === undefined ? '--clusters' : '--labels'));
  if (request.files.length > 0 && request.labels === undefined) {
    terminal.say(`Groups are from the column "${labelsName}"; --labels chooses another.`);
  }
  return { labels, labelsName };
}

/** Reads the sets, and says what it took for what. */
export async function readSets(request: Request, terminal: Terminal): Promise<Sets> {
  const { tables, annData } = await readTables(request, terminal);
  const [target, ...backgrounds] = tables;
  const keepsAll = (request.topVariance ?? (request.counts ? 'some' : 'all')) === 'all';
  requireRoom(
    'The fit',
    [sum(tables.map(({ shape }) => shape[0])), target.shape[1]],
    ['fitted', keepsAll ? 'fitted' : 'read'],
  );
  const names = tables.map((_, side) =>
    request.files.length > 1 ? request.files[side] : `the ${SET_NAMES[Math.min(side, 1)]}`,
  );
  const subjects = readSubjects(tables, names, request);
  const sets = { target, backgrounds, subjects, annData, ...readLabels(target, request, terminal) };
  return request.kinds.some(({ takesList }) => takesList) ? sets : pooled(sets);
}

/** Reads the one file that a saved model is applied to. All its rows are the target. */
export async function readNewRows(request: Request, terminal: Terminal): Promise<Sets> {
  const [target] = await readFiles(request, terminal);
  requireRoom(request.files[0], target.shape, ['fitted', 'read']);
  return {
    target,
    backgrounds: [],
    annData: await annDataSource(target, request),
    ...readLabels(target, request, terminal),
  };
}
