import { DEFAULT_KINDS, defaultsOf, KINDS } from './estimators.js';
import { flagOf, namesOf } from './flags.js';
import { inColumns } from './terminal.js';

const INDENT = 24;

/** The ways to call the command. */
export const USAGE = `Usage: contrastive-pca TARGET BACKGROUND... [options]
       contrastive-pca FILE --split COLUMN --target A,B --background C [options]
       contrastive-pca FILE --model model.json [options]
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

Finds the patterns that vary in one set of rows, the target, and not in another, the background.
Rows are samples and columns are features. A file can be a text table, .xlsx, .npy, .npz, .mat,
.h5ad, Matrix Market, or a 10x .h5 file or folder. When it is done, open output/report.html.

Examples
  contrastive-pca patients.csv controls.csv
  contrastive-pca cells.h5ad --counts --split condition --target treated --background control \\
                  --subjects donor --labels cell_type

Say what the rows are
  --split COLUMN        take both sets from one file, by the values in this column
  --target A,B          the values that make the target
  --background C,D      the values that make the background
  --labels COLUMN       the groups that colour the pictures
  --subjects COLUMN     the donor, animal or trial that each row came from. Give it whenever a
                        subject has several rows, or the checks will be far too hopeful
  --subject-pattern RE  take the subject from a part of that column, or else of the row names:
                        '^(.+)_' finds the 309 of 309_1
  --metadata FILE       a sample sheet with more columns about the rows: text, .xlsx or FILE:SHEET
  --join-on A[,B]       the column that matches the data (A) to the sheet (B, if named otherwise)

Read the files
  --key NAME            the sheet, variable, array or layer to read; for one file, write FILE:NAME
  --transpose           the files have features in rows and samples in columns
  --sample-axes 0,1     for an array of three or more dimensions, the axes that make the rows
  --row-names COLUMN    the column that names the rows
  --drop A,B            columns to leave out
  --intersect           keep only the columns that all files have
  --read JSON           the options of readData, such as '{"decimal":","}'. Each is a flag too:
${listFlags(namesOf('reader'))}

Prepare the data
  --counts              the values are raw counts: scale each row to the same total, take
                        log(1 + x), and keep the 2,000 features that vary most
  --top-variance N      keep the N features that vary most, or all
  --impute HOW          fill missing cells with the median (default), the mean, or a number
  --scaling HOW         scale each set by its own spread (own, the default), or both by the same
                        (pooled)

Check the result
  --folds N             test on held-out rows in N folds; 0 skips it (default: 5, if that is quick)
  --stability           find the components and features that come back in halves of the data
  --n-permutations N    give gcPCA's components p-values, from N permutations; 199 is usual

Choose the method
  --estimator A,B       one or more of those below (default: ${DEFAULT_KINDS.join()}). Under each are its
                        options, which the manual explains. A list has commas, --no-scale is the
                        opposite of --scale, and --pcpca-gamma is --gamma for pcpca alone
${estimators.join('\n')}

Other flags
  --model FILE          fit nothing, and score the rows of one new file with a saved model.json
  --out FOLDER          where the report, tables, pictures and model go (default: output)
  --workers N           the most threads to use (default: one for each core, up to 8)
  --example             run on generated data, in place of files
  --help, --version`;
}
