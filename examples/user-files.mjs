import { resolve } from 'node:path';
import { ValidationError } from 'contrastive-pca';
import { readTable } from 'contrastive-pca/io';

/** npm runs scripts in the package's folder, and says in INIT_CWD where the user was. */
export const fromUser = (path) => resolve(process.env.INIT_CWD ?? '.', path);

/** A text column that looks like groups. */
function groupColumn(table) {
  return Object.keys(table.annotations).find((name) => {
    const groups = new Set(table.annotations[name]).size;
    return groups >= 2 && groups <= Math.min(20, table.shape[0] / 2);
  });
}

/** Reads the two files. A numeric column that only the target has, such as its groups, is kept out of the fit. */
export async function readFiles([targetPath, backgroundPath], labelColumn, options) {
  const read = async (path, named = []) => {
    const table = await readTable(fromUser(path), options);
    const numeric = named.filter((name) => table.columns?.includes(name));
    if (numeric.length === 0) return table;
    console.log(`${path}: ${numeric.join(', ')} kept out of the fit.`);
    return readTable(fromUser(path), { ...options, annotations: [...(options.annotations ?? []), ...numeric] });
  };
  let target = await read(targetPath, [labelColumn]);
  const background = await read(backgroundPath, [labelColumn]);
  const own = target.columns?.filter((name) => background.columns && !background.columns.includes(name)) ?? [];
  if (own.length === 1 && target.shape[1] === background.shape[1] + 1) {
    target = await read(targetPath, [labelColumn, ...own]);
  }

  const column = labelColumn ?? groupColumn(target);
  if (column !== undefined && !Object.hasOwn(target.annotations, column)) {
    throw new ValidationError(`${targetPath} has no column "${column}" to take the labels from.`);
  }
  if (column !== undefined) console.log(`Groups are from the column "${column}"; --labels chooses another.`);
  return { target, background, labels: target.annotations[column] };
}
