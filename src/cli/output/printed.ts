// The findings as the command prints them.
import type { Analysis } from '../analysis.js';
import { inColumns } from '../terminal.js';
import {
  allFindings,
  conclusionOf,
  glossaryOf,
  heldOutText,
  isKnown,
  MOST_SHOWN,
  percent,
  reasonForDefaults,
  remarksOn,
  scopeOf,
  stabilityText,
  twoDecimals,
} from './explain.js';
import type { ComponentFindings, Findings } from './findings.js';

type Column = [heading: string, cell: (component: ComponentFindings) => string];

/** Plain PCA is listed first, where it is the start of a CPCA's path. The report shows it beside any estimator. */
export function printedFindings(analysis: Analysis): Findings[] {
  return analysis.fits.results.some(({ kind }) => kind.name === 'cpca') ? allFindings(analysis) : analysis.findings;
}

function formatTable(analysis: Analysis): string[] {
  const all = printedFindings(analysis);
  const shown = all.map(({ components }) => components.slice(0, MOST_SHOWN));
  const columns: Column[] = [['specificity', ({ specificity }) => twoDecimals(specificity)]];
  if (isKnown(analysis, 'heldOut')) columns.push(['held out', heldOutText]);
  if (isKnown(analysis, 'pValue')) columns.push(['p', ({ pValue }) => pValue?.toFixed(3) ?? '']);
  const width = Math.max(...shown.flat().map(({ name }) => name.length));
  const line = (name: string, cells: string[], last: string): string =>
    `  ${name.padEnd(width)}${cells.map((cell) => cell.padStart(14)).join('')}   ${last}`.trimEnd();

  const blocks = all.flatMap(({ title, groupsRecovered, components }, i) => [
    groupsRecovered === null ? title : `${title}: groups recovered ${percent(all[i])}`,
    ...shown[i].flatMap((component) => [
      line(
        component.name,
        columns.map(([, cell]) => cell(component)),
        component.topFeatures.join(', '),
      ),
      ...(component.stability ? [line('', [], stabilityText(component))] : []),
    ]),
    ...(components.length > MOST_SHOWN ? [`  and ${components.length - MOST_SHOWN} more, in run.json`] : []),
  ]);
  const hasFeatures = shown.flat().some(({ topFeatures }) => topFeatures.length > 0);
  const headings = columns.map(([heading]) => heading);
  return [line('', headings, hasFeatures ? 'top features' : ''), ...blocks];
}

function formatSettings({ fits, findings }: Analysis): string[] {
  return fits.results.map(({ kind }, i) => inColumns(`  ${kind.name}`, findings[i].settings ?? [], 16));
}

/** The settings, the table, what its terms mean, and what follows from it. */
export function formatFindings(analysis: Analysis): string {
  const paragraphs = [
    ['Settings', ...formatSettings(analysis), ...reasonForDefaults(analysis)],
    formatTable(analysis),
    [...glossaryOf(analysis).map((entry) => entry.join(' ')), ...remarksOn(analysis)],
    [...scopeOf(analysis), ...conclusionOf(analysis)],
  ];
  return paragraphs.flatMap((lines) => (lines.length > 0 ? ['', ...lines] : [])).join('\n');
}
