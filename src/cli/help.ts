import { DEFAULT_KINDS, defaultsOf, KINDS } from './estimators.js';
import { flagOf, namesOf } from './flags.js';
import { inColumns } from './terminal.js';

const INDENT = 24;

/** The ways to call the command. */
export const USAGE = `Usage: contrastive-pca TARGET BACKGROUND... [options]
       contrastive-pca FILE --split COLUMN --target A,B --background C [options]
       contrastive-pca --example [options]`;

const listFlags = (names: string[]): string =>
  inColumns(
    '',
    names.map((name) => flagOf(name)),
    INDENT,
  );

/** What `--help` prints. */
export function help(): string {
  const estimators = KINDS.map(
    (kind) => `${`    ${kind.name}`.padEnd(INDENT)}${kind.about}\n${listFlags(Object.keys(defaultsOf(kind)))}`,
  );
  return `${USAGE}

Finds the directions along which the target varies and the background does not. A file is delimited
text, .xlsx, .npy, .npz, .mat, .h5ad, Matrix Market, or a 10x .h5 file or folder.

The rows
  --split COLUMN        takes both sets from one file, by this column
  --target A,B          its values in the target
  --background C,D      its values in the background
  --labels COLUMN       the target's groups, which colour the pictures
  --metadata FILE       a text table or workbook (FILE:SHEET) with more columns about the rows
  --join-on A[,B]       the column that matches the data (A) to that table (B, if named otherwise)
  --subjects COLUMN     whom each row came from: a donor, an animal, a trial
  --subject-pattern RE  takes the subject from a part of that column, or of the row names

Reading
  --key NAME            the sheet, variable, array or layer; for one file alone, write FILE:NAME
  --transpose           the files have features in rows
  --sample-axes 0,1     for an array of three or more dimensions, the axes that make the rows
  --row-names COLUMN    the column of ids
  --drop A,B            columns to leave out
  --intersect           keeps the columns that all files have
  --read JSON           options of readData, such as '{"decimal":","}'. Each is a flag too:
${listFlags(namesOf('reader'))}

Preparing
  --counts              raw counts: evens out the depths, takes log(1 + x), keeps 2,000 features
  --top-variance N      keeps the N features that vary most, or all
  --impute HOW          fills missing cells with the median (default), the mean, or a number

Fitting
  --estimator A,B       one or more of these (default: ${DEFAULT_KINDS.join()}). Their options are the
                        library's; a list has commas, and --no-scale is the opposite of --scale
${estimators.join('\n')}
  --folds N             cross-validates in N folds, or not at all with 0 (default: 5, if quick)
  --stability           finds the components and features that come back in halves of the data
  --model FILE          applies a saved model.json to one new file, and fits nothing
  --workers N           the most threads (default: one a core, up to 8)

Results
  --out FOLDER          gets scores.csv, loadings.csv, model.json, the figures, explorer.html and
                        run.json (default: output)
  --help, --version`;
}
