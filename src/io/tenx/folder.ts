// Cell Ranger's folders: a Matrix Market file, with a list of barcodes and one of features beside it.
import type { SparseRows } from '../../data/dataset.js';
import { ValidationError } from '../../core/errors.js';
import { files } from '../../host/files.node.js';
import { choose } from '../choose.js';
import type { DataOptions } from '../data-options.js';
import { type Stored, valuesOf } from '../labelled.js';
import { inFile, linesOfFile } from '../encoding/lines.js';
import { parseFeatures } from '../market/features.js';
import { parseMarket } from '../market/read-matrix-market.js';
import { keptText } from '../names.js';
import { RowSplitter } from '../text/rows.js';
import { selectFeatures } from './features.js';

type Entry = Awaited<ReturnType<typeof files.list>>[number];

/** The files of one matrix share a prefix, as GEO names them, or have a folder of their own, as an old genome does. */
interface Sample {
  name: string;
  prefix: string;
  entries: Entry[];
}

function samplesAmong(entries: Entry[], folder: string = ''): Sample[] {
  // A name that starts with a point is macOS's note about the file of that name.
  const prefixes = entries.flatMap(({ name }) => /^(?!\.)(.*)matrix\.mtx(?:\.gz)?$/.exec(name)?.[1] ?? []);
  return [...new Set(prefixes)].map((prefix) => ({
    name: [folder, prefix.replace(/[_.-]$/, '')].filter(Boolean).join('/') || 'matrix',
    prefix,
    entries,
  }));
}

async function findSamples(folder: string | URL): Promise<Sample[]> {
  const entries = await files.list(folder);
  const samples = samplesAmong(entries);
  for (const { name, path, isFolder } of samples.length > 0 ? [] : entries) {
    if (isFolder) samples.push(...samplesAmong(await files.list(path), name));
  }
  if (samples.length > 0) return samples;
  throw new ValidationError(
    'The folder has no matrix.mtx or matrix.mtx.gz, so it is no 10x folder. Name a file in it.',
  );
}

/** Reads the sample's file that has one of the `names`, gzipped or not. */
async function readPart<Result>(
  { prefix, entries }: Sample,
  names: string[],
  read: (batches: AsyncIterable<string[]>) => Promise<Result>,
): Promise<Result> {
  const wanted = names.flatMap((name) => [`${prefix}${name}`, `${prefix}${name}.gz`]);
  const [entry] = wanted.flatMap((name) => entries.filter((found) => found.name === name));
  if (!entry) throw new ValidationError(`The 10x folder is incomplete: it lacks ${wanted.join(' or ')}.`);
  try {
    return await read(linesOfFile(entry.path));
  } catch (thrown) {
    throw inFile(entry.name, thrown);
  }
}

async function allLines(batches: AsyncIterable<string[]>): Promise<string[]> {
  const all: string[][] = [];
  for await (const lines of batches) all.push(lines);
  return all.flat();
}

/** Reads a 10x folder, with cells in rows. */
export async function readTenxFolder(
  folder: string | URL,
  { key, featureType, featureNames = 'symbol' }: DataOptions,
): Promise<Stored> {
  const sample = choose(await findSamples(folder), key, 'matrix');
  const features = await readPart(sample, ['features.tsv', 'genes.tsv'], async (batches) =>
    parseFeatures(await allLines(batches), featureNames),
  );
  const lines = await readPart(sample, ['barcodes.tsv'], allLines);
  // R's write.table puts quotes around them.
  const splitter = new RowSplitter('\t', {}, true);
  const firstCell = (line: string): string =>
    (line.includes('"') ? splitter.split(line).cells : line.split('\t', 1))[0];
  const barcodes = lines.map((line) => keptText(firstCell(line).trim())).filter(Boolean);
  const counts = await readPart(sample, ['matrix.mtx'], (batches) => parseMarket(batches, true, null));
  return selectFeatures(valuesOf(counts) as SparseRows, { ...features, barcodes }, featureType);
}
