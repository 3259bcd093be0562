// The folders of Cell Ranger and of Parse's pipeline: a Matrix Market file, with lists of its cells and features beside it.
import type { SparseRows } from '../../data/dataset.js';
import { ValidationError } from '../../core/errors.js';
import { files } from '../../host/files.node.js';
import { choose } from '../choose.js';
import type { DataOptions } from '../data-options.js';
import { type Stored, valuesOf } from '../labelled.js';
import { allLines, inFile, linesOfFile } from '../encoding/lines.js';
import { type Features, parseFeatures } from '../market/features.js';
import { parseMarket } from '../market/read-matrix-market.js';
import { keptText } from '../names.js';
import { parseSheet } from '../sheet/parse-sheet.js';
import { RowSplitter } from '../text/rows.js';
import { selectFeatures } from './features.js';

type Entry = Awaited<ReturnType<typeof files.list>>[number];

interface Cells {
  barcodes: string[];
  annotations?: Stored['annotations'];
}

/** What a pipeline calls its files, each of which may be gzipped, and how it lays them out. */
interface Layout {
  matrices: string[];
  hasFeaturesInRows: boolean;
  cells: string;
  parseCells(lines: string[]): Cells;
  /** The names that the list of features may have, with the reader for each. */
  features: Record<string, (lines: string[], column: 'id' | 'symbol') => Features>;
}

function parseBarcodes(lines: string[]): Cells {
  // R's write.table puts quotes around them.
  const splitter = new RowSplitter('\t', {}, true);
  const firstCell = (line: string): string =>
    (line.includes('"') ? splitter.split(line).cells : line.split('\t', 1))[0];
  return { barcodes: lines.map((line) => keptText(firstCell(line).trim())).filter(Boolean) };
}

function parseCellMetadata(lines: string[]): Cells {
  const sheet = parseSheet(lines);
  const { ['bc_wells' in sheet ? 'bc_wells' : Object.keys(sheet)[0]]: barcodes, ...annotations } = sheet;
  return { barcodes, annotations };
}

/** The reader of a list whose features all have one type. */
function parserOfType(type: string): Layout['features'][string] {
  return (lines, column) => {
    const { names } = parseFeatures(lines, column);
    return { names, types: names.map(() => type) };
  };
}

const CELL_RANGER: Layout = {
  matrices: ['matrix.mtx'],
  hasFeaturesInRows: true,
  cells: 'barcodes.tsv',
  parseCells: parseBarcodes,
  features: {
    'features.tsv': parseFeatures,
    'genes.tsv': parseFeatures,
    'peaks.bed': parserOfType('Peaks'),
    'motifs.tsv': parserOfType('Motifs'),
  },
};

const PARSE: Layout = {
  matrices: ['count_matrix.mtx', 'DGE.mtx'],
  hasFeaturesInRows: false,
  cells: 'cell_metadata.csv',
  parseCells: parseCellMetadata,
  features: { 'all_genes.csv': parseFeatures, 'genes.csv': parseFeatures },
};

/** The files of one matrix share a prefix, as GEO names them, or have a folder of their own, as an old genome does. */
interface Sample {
  name: string;
  prefix: string;
  layout: Layout;
  entries: Entry[];
}

const plainName = ({ name }: Entry): string => name.replace(/\.gz$/, '');

function samplesAmong(entries: Entry[], folder: string = ''): Sample[] {
  // A name that starts with a point is macOS's note about the file of that name.
  const names = new Set(entries.map(plainName).filter((name) => !name.startsWith('.')));
  return [...names].flatMap((file) => {
    const readings = [CELL_RANGER, PARSE].flatMap((layout) =>
      layout.matrices
        .filter((end) => file.endsWith(end))
        .map((end) => ({ layout, prefix: file.slice(0, -end.length) })),
    );
    // "count_matrix.mtx" may also be Cell Ranger's, with a prefix. The list of cells tells.
    const reading = readings.find(({ layout, prefix }) => names.has(prefix + layout.cells)) ?? readings.at(-1);
    if (!reading) return [];
    const name = [folder, reading.prefix.replace(/[_.-]$/, '')].filter(Boolean).join('/') || 'matrix';
    return { ...reading, name, entries };
  });
}

async function findSamples(folder: string | URL): Promise<Sample[]> {
  const entries = await files.list(folder);
  const samples = samplesAmong(entries);
  for (const { name, path, isFolder } of samples.length > 0 ? [] : entries) {
    if (isFolder) samples.push(...samplesAmong(await files.list(path), name));
  }
  if (samples.length > 0) return samples;
  throw new ValidationError(
    'The folder has no matrix.mtx, count_matrix.mtx or DGE.mtx, so it is no 10x or Parse folder. Name a file in it.',
  );
}

/** Reads the sample's file that has the first of the `names`. */
async function readPart<Result>(
  { prefix, entries }: Sample,
  names: string[],
  encoding: string | undefined,
  read: (batches: AsyncIterable<string[]>, name: string) => Promise<Result>,
): Promise<Result> {
  for (const name of names) {
    const entry = entries.find((found) => plainName(found) === prefix + name);
    if (!entry) continue;
    try {
      return await read(linesOfFile(entry.path, encoding), name);
    } catch (thrown) {
      throw inFile(entry.name, thrown);
    }
  }
  const wanted = names.map((name) => prefix + name).join(' or ');
  throw new ValidationError(`The folder is incomplete: it lacks ${wanted}, plain or gzipped.`);
}

/** Reads a 10x or Parse folder, with cells in rows. */
export async function readTenxFolder(
  folder: string | URL,
  { key, featureType, featureNames = 'symbol', encoding }: DataOptions,
): Promise<Stored> {
  const sample = choose(await findSamples(folder), key, 'matrix');
  const { layout } = sample;
  const features = await readPart(sample, Object.keys(layout.features), encoding, async (batches, name) =>
    layout.features[name](await allLines(batches), featureNames),
  );
  const { barcodes, annotations } = await readPart(sample, [layout.cells], encoding, async (batches) =>
    layout.parseCells(await allLines(batches)),
  );
  const counts = await readPart(sample, layout.matrices, undefined, (batches) =>
    parseMarket(batches, layout.hasFeaturesInRows, null),
  );
  return { ...selectFeatures(valuesOf(counts) as SparseRows, { ...features, barcodes }, featureType), annotations };
}
