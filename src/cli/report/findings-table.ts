// The report's table of components.
import type { Analysis } from '../analysis.js';
import {
  allFindings,
  heldOutText,
  isKnown,
  marginOf,
  MOST_SHOWN,
  stabilityText,
  twoDecimals,
  verdictOf,
} from '../output/explain.js';
import type { ComponentFindings, Findings } from '../output/findings.js';
import { type Content, type Markup, markup } from './html.js';

interface Column {
  heading: string;
  /** Its class, which sets it on a narrow screen. */
  style: 'number' | 'verdict' | 'long';
  cell(component: ComponentFindings, findings: Findings): Content;
}

const VERDICTS = ['background varies more', 'not confirmed', 'target varies more'];

/** The held-out value on a scale from −1 to 1, with the range that the verdict rests on. */
function verdictCell(component: ComponentFindings, findings: Findings): Content {
  const verdict = verdictOf(component, findings);
  if (verdict === null) return '';
  const [value, margin] = [component.heldOut as number, marginOf(component, findings)];
  const [low, middle, high] = [value - margin, value, value + margin].map((at) =>
    (54 + 50 * Math.max(-1, Math.min(1, at))).toFixed(1),
  );
  const color = verdict === 0 ? '#888' : '#0072b2';
  return markup`<svg class="range" width="108" height="14" aria-hidden="true"><path d="M4 7H104M54 0V14M4 4V10M104 4V10" stroke="#bbb"/><path d="M${low} 7H${high}" stroke="${color}" stroke-width="3"/><circle cx="${middle}" cy="7" r="4" fill="${color}"/></svg>${VERDICTS[verdict + 1]}`;
}

function columnsOf(analysis: Analysis): Column[] {
  const hasFeatures = allFindings(analysis).some(({ components }) => components[0].topFeatures.length > 0);
  const unseen = analysis.sets.subjects ? 'subjects' : 'rows';
  const columns: (Column | false)[] = [
    { heading: 'Specificity', style: 'number', cell: ({ specificity }) => twoDecimals(specificity) },
    isKnown(analysis, 'heldOut') && { heading: 'Held out', style: 'number', cell: heldOutText },
    isKnown(analysis, 'heldOut') &&
      !analysis.suggestion && { heading: `On new ${unseen}`, style: 'verdict', cell: verdictCell },
    isKnown(analysis, 'pValue') && { heading: 'p', style: 'number', cell: ({ pValue }) => pValue?.toFixed(3) },
    hasFeatures && { heading: 'Top features', style: 'long', cell: ({ topFeatures }) => topFeatures.join(', ') },
    isKnown(analysis, 'stability') && { heading: 'Stability', style: 'long', cell: stabilityText },
  ];
  return columns.filter((column) => column !== false);
}

/** A group of rows for PCA and for each estimator. */
export function findingsTable(analysis: Analysis): Markup {
  const columns = columnsOf(analysis);
  const groups = allFindings(analysis).map((findings) => {
    const rows = findings.components.slice(0, MOST_SHOWN).map((component) => {
      const cells = columns.map(
        ({ heading, style, cell }) =>
          markup`<td class="${style}"${style !== 'verdict' && markup` data-name="${heading}"`}>${cell(component, findings)}</td>`,
      );
      return markup`<tr><th scope="row">${component.name}</th>${cells}</tr>\n`;
    });
    const more =
      findings.components.length > MOST_SHOWN &&
      ` (the first ${MOST_SHOWN} of ${findings.components.length} components)`;
    return markup`<tbody><tr><th scope="rowgroup" colspan="${columns.length + 1}">${findings.title}${more}</th></tr>\n${rows}</tbody>`;
  });
  const headings = columns.map(({ heading, style }) => markup`<th class="${style}">${heading}</th>`);
  const key =
    columns.some(({ style }) => style === 'verdict') &&
    markup`<caption>Each small scale runs from −1 to 1. It shows the held-out value with its 95% interval, which must leave out 0 to confirm a component.</caption>`;
  return markup`<table class="findings">${key}<thead><tr><th>Component</th>${headings}</tr></thead>${groups}</table>`;
}
