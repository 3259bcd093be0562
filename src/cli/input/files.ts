// The files of the command line as tables, with the columns of the sample sheet.
import { describeValue, ValidationError } from '../../core/errors.js';
import { findName } from '../../io/names.js';
import type { Request } from '../request.js';
import type { Terminal } from '../terminal.js';
import { annotationName } from './groups.js';
import { readingBeside, readMetadata, withSheet } from './metadata.js';
import { type Data, readSource, setAside } from './source.js';

/** The numeric columns that flags name. `--labels age` means a text column "Age" sooner than the gene AGE. */
function namedFeatures(table: Data, named: readonly string[]): string[] {
  const columns = table.columns ?? [];
  return named.flatMap((name) =>
    columns.includes(name) || annotationName(table, name) === undefined ? (findName(columns, name) ?? []) : [],
  );
}

/** Reads each file. The columns that flags name, and those that the sheet is joined on, become annotations. */
export async function readFiles(request: Request, terminal: Terminal): Promise<Data[]> {
  const { files, reading, split, labels, clusters, subjects } = request;
  const named = [split, labels, clusters, subjects].filter((name) => name !== undefined);
  const metadata = await readMetadata(request);
  const tables: Data[] = [];
  const ids: string[] = [];
  for (const [side, file] of files.entries()) {
    let table = await readSource(
      file,
      metadata ? await readingBeside(metadata, file, reading) : reading,
      named,
      terminal,
    );
    // Of a background's rows, only the subjects are needed.
    const lacksSubjects =
      subjects !== undefined &&
      findName([...Object.keys(table.annotations), ...(table.columns ?? [])], subjects) === undefined;
    if (metadata && (side === 0 || lacksSubjects)) {
      const joined = withSheet(table, metadata, named, terminal);
      if (side > 0 && !joined.keys) {
        throw new ValidationError(
          `${metadata.file} can give ${describeValue(subjects)} to the rows of ${file} only by their names, since its order is that of ${files[0]}. Give both a column of ids.`,
        );
      }
      table = joined.table;
      ids.push(...(joined.keys ?? []));
    }
    // What is a feature of the target is one of the backgrounds too.
    const stay = side > 0 ? (tables[0].columns ?? []) : [];
    const moved = [...namedFeatures(table, named), ...ids].filter((name) => !stay.includes(name));
    tables.push(await setAside(table, moved, file, terminal));
  }
  return tables;
}
