// report.html: all of a run on one page, for a reader who did not make it.
import { basename } from 'node:path';
import { formatCount, plural } from '../../core/format.js';
import { sum } from '../../core/matrix.js';
import { getBackend } from '../../index.js';
import { plotLoadings } from '../../plot/index.js';
import type { Analysis } from '../analysis.js';
import type { Application } from '../apply.js';
import { type Kind, type Model, scalingOf } from '../estimators.js';
import { componentNames, inWords, setNames, settingsOf, titleOf } from '../output/describe.js';
import { conclusionOf, glossaryOf, percent, remarksOn, scopeOf } from '../output/explain.js';
import { fitFigures, type Scene, selectedScores } from '../output/figures.js';
import type { Account } from '../output/files.js';
import type { Findings } from '../output/findings.js';
import { countSubjects } from '../subjects.js';
import { shellWord } from '../wording.js';
import { findingsTable } from './findings-table.js';
import { type Content, framed, Markup, markup, withFlags } from './html.js';
import { type Section, writeReport } from './page.js';
import { papersFor } from './papers.js';

/** The components whose loadings are drawn. */
const MOST_LOADINGS = 3;
/** The most files or values that the table of sets names. */
const MOST_NAMED = 100;

const paragraphs = (texts: string[], style: string = ''): Content =>
  texts.map((text) => markup`<p${style && markup` class="${style}"`}>${withFlags(text)}</p>\n`);

const items = (texts: string[]): Markup =>
  markup`<ul>${texts.map((text) => markup`<li>${withFlags(text)}</li>`)}</ul>\n`;

function figure(svg: string, name: string, caption: string = ''): Markup {
  return markup`<figure>${new Markup(svg)}<figcaption>${caption} <button type="button" data-save="${name}.svg">Save SVG</button></figcaption></figure>\n`;
}

/** Sets each estimator's picture beside PCA's, where there are groups to measure them by. */
function comparisonOf({ fits, findings, pca, sets }: Analysis): string[] {
  if (!pca || pca.groupsRecovered === null) return [];
  const shares = findings.map((found, i) => `${percent(found)} with ${fits.results[i].kind.Class.name}`);
  return [
    `How well do the pictures separate the groups in "${sets.labelsName}"? The share of rows that lie nearest to their own group is ${inWords(shares)}, against ${percent(pca)} with plain PCA.`,
  ];
}

/** Says how the columns were scaled, once for all estimators that do it alike. */
function scalingNotes({ fits }: Analysis): string[] {
  const how = fits.results.map(({ model }) => {
    if (!scalingOf(model).isOn) return 'the features were not scaled';
    const spread = model.getParams().scaling === 'pooled' ? 'a spread that all sets share' : 'its spread in that set';
    return `each feature was centred in each set, and divided by ${spread}`;
  });
  const users = (text: string): string =>
    inWords(fits.results.flatMap(({ kind }, i) => (how[i] === text ? kind.Class.name : [])));
  return [...new Set(how)].map((text) => `For ${users(text)}, ${text}.`);
}

function summarySection(analysis: Analysis, { errors, warnings }: Account): Section {
  const [target, background] = setNames(analysis.request, analysis.sets);
  const conclusion = conclusionOf(analysis);
  const unchecked = 'The components were not judged on held-out rows, so this report does not say whether they hold.';
  const content = [
    markup`<p>Contrastive PCA looks for patterns that vary within the <b>target</b> (${target}) and not within the <b>background</b> (${background}). Each such pattern is a component: a weighted sum of the features.</p>\n`,
    markup`<div class="box${!analysis.suggestion && ' answer'}">${paragraphs(conclusion.length > 0 ? conclusion : [unchecked])}</div>\n`,
    paragraphs([...scopeOf(analysis), ...comparisonOf(analysis)]),
    paragraphs(
      errors.map((error) => `An estimator failed, and is left out. ${error}`),
      'box error',
    ),
    warnings.length > 0 &&
      markup`<p>Read <a href="#warnings">the ${warnings.length > 1 ? plural(warnings.length, 'warning') : 'warning'}</a> before you rely on this.</p>`,
  ];
  return { id: 'summary', heading: 'Summary', content };
}

function warningsSection({ warnings }: Account): Section {
  return {
    id: 'warnings',
    heading: 'Warnings',
    content: warnings.length > 0 ? paragraphs(warnings, 'box') : paragraphs(['There were none.']),
  };
}

function dataSection(analysis: Analysis, { notes }: Account): Section {
  const { request, sets } = analysis;
  const { target, backgrounds, subjects } = sets;
  const names = setNames(request, sets, MOST_NAMED);
  const counts = [target.shape[0], sum(backgrounds.map(({ shape }) => shape[0]))];
  const rows = ['Target', 'Background'].map((set, side) => {
    const ids = subjects && (side === 0 ? subjects[0] : subjects.slice(1).flat());
    return markup`<tr><th scope="row">${set}</th><td>${names[side]}</td><td class="number">${formatCount(counts[side])}</td>${ids && markup`<td class="number">${formatCount(countSubjects(ids))}</td>`}</tr>`;
  });
  const content = markup`<table><thead><tr><th>Set</th><th>${request.split ?? 'From'}</th><th class="number">Rows</th>${subjects && markup`<th class="number">Subjects</th>`}</tr></thead><tbody>${rows}</tbody></table>
<h3>How it was read and prepared</h3>${items([...notes, ...scalingNotes(analysis)])}`;
  return { id: 'data', heading: 'Data', content };
}

function findingsSection(analysis: Analysis): Section {
  const { fits, findings, pca } = analysis;
  const panel = (scene: Scene, name: string, title: string, found: Findings): Markup =>
    figure(
      selectedScores(scene, title),
      `${name}-scores`,
      found.groupsRecovered === null ? '' : `Groups recovered: ${percent(found)}`,
    );
  const { baseline } = fits;
  const panels = [
    baseline &&
      pca &&
      panel({ kind: {}, ...baseline, ...baseline.prepared, view: baseline.model }, 'pca', pca.title, pca),
    fits.results.map((result, i) =>
      panel({ ...result, ...result.prepared }, result.kind.name, result.kind.Class.name, findings[i]),
    ),
  ];
  const terms = glossaryOf(analysis).map(([term, meaning]) => markup`<div><dt>${term}</dt> <dd>${meaning}</dd></div>`);
  const content = markup`<p>Each point is a row of the data.${pca && ' PCA shows what varies most in the target, whether or not the background shares it.'} Look for groups or trends that appear only with the contrast.</p>
<div class="figures scores">${panels}</div>
${findingsTable(analysis)}
<dl>${terms}</dl>${paragraphs(remarksOn(analysis))}`;
  return { id: 'findings', heading: 'Findings', content };
}

function modelSection(kind: Kind, model: Model, explorer: string, settings: string[]): Section {
  const { name } = kind.Class;
  const components = componentNames(model).slice(0, MOST_LOADINGS);
  // A figure for each component, so that they stand one below another on a phone.
  const bars =
    'loadings_' in model
      ? components.map((_, which) => figure(plotLoadings(model, { which }), `${kind.name}-loadings-${which + 1}`))
      : [];
  const rest = Object.entries(fitFigures(model)).map(([ending, svg]) => figure(svg, `${kind.name}-${ending}`));
  const content = [
    markup`<p><b>${titleOf(kind, model)}.</b> ${kind.purpose}</p>\n`,
    framed(explorer, `${name} explorer`),
    bars.length > 0 &&
      markup`<h3>The features that weigh most</h3><p>A row's score rises with the features that have a positive loading, and falls with the others.</p><div class="figures">${bars}</div>`,
    rest.length > 0 && markup`<div class="figures">${rest}</div>`,
    markup`<details><summary>Settings of ${name}</summary><p>${settings.map((flag) => markup`<code>${flag}</code> `)}</p></details>`,
  ];
  return { id: kind.name, heading: name, content };
}

function methodsSection(models: Model[], account: Account, files: string[]): Section {
  const content = markup`<p>This report was made by contrastive-pca ${account.version}, with Node.js ${process.versions.node} and the ${getBackend()} backend. To make it again, run:</p>
<pre id="command">npx contrastive-pca${account.arguments.map((word) => markup` <span>${shellWord(word)}</span>`)}</pre>
<button id="copy" type="button">Copy the command</button>
<p>The same run wrote ${files.map((name) => markup`<code>${name}</code>, `)}and <code>run.json</code>.</p>
<p>Before you send this page on: it holds the names and text columns of the rows that it draws, and their values for the features that the explorers list.</p>
<h3>Papers to cite</h3>${items(papersFor(models))}`;
  return { id: 'methods', heading: 'Command and papers', content };
}

/** The report of a fit. `explorers` has each result's page, and `files` the names of the run's other files. */
export function analysisReport(analysis: Analysis, explorers: string[], account: Account, files: string[]): string {
  const { request, sets, fits, findings } = analysis;
  const source = request.split === undefined ? '' : `${basename(request.files[0])}, split by ${request.split}; `;
  const [target, background] = setNames(request, sets);
  const titles = {
    title: `${target} against ${background}`,
    heading: markup`${target} <span>against</span> ${background}`,
    subtitle: source + plural(sets.target.shape[1], 'feature'),
  };
  return writeReport(titles, [
    summarySection(analysis, account),
    findingsSection(analysis),
    warningsSection(account),
    dataSection(analysis, account),
    ...fits.results.map(({ kind, model }, i) => modelSection(kind, model, explorers[i], findings[i].settings ?? [])),
    methodsSection(
      fits.results.map(({ model }) => model),
      account,
      files,
    ),
  ]);
}

/** The report of `--model`. */
export function applicationReport(
  application: Application,
  { title, explorer }: { title: string; explorer: string },
  account: Account,
  files: string[],
): string {
  const { kind, model, scores } = application;
  const { nTarget, nBackground } = model.summary();
  const content = markup`<p>Nothing was fitted here. Each row was prepared and scored as the model's own target was. The model had been fitted on ${formatCount(nTarget)} target and ${formatCount(nBackground)} background rows; the report of that fit says how far it holds.</p>
${items(account.notes)}<div class="figures">${figure(selectedScores({ ...application, view: model }), `${kind.name}-scores`)}</div>`;
  return writeReport({ title, subtitle: plural(scores.rows, 'row') }, [
    { id: 'summary', heading: 'Summary', content },
    warningsSection(account),
    modelSection(kind, model, explorer, settingsOf(kind, model)),
    methodsSection([model], account, files),
  ]);
}
