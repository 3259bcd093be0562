// The frame of report.html: its head, its list of contents, its style and its script.
import { type Content, Markup, markup } from './html.js';

/** A part of the report, with its entry in the list of contents. */
export interface Section {
  id: string;
  heading: string;
  content: Content;
}

/** What a report is called. The heading is the title, as the page shows it. */
interface Titles {
  title: string;
  heading?: Content;
  subtitle: string;
}

const STYLE = `
* { box-sizing: border-box; }
html { scroll-padding-top: 56px; -webkit-text-size-adjust: 100%; }
body { margin: 0; background: white; color: #222; font: 15px/1.5 Helvetica, Arial, 'Liberation Sans', sans-serif;
  overflow-wrap: break-word; }
header, main, nav ul { max-width: 1240px; margin: 0 auto; padding: 0 24px; }
header { padding-top: 28px; padding-bottom: 14px; }
header p { margin: 0; }
main { padding-bottom: 48px; }
h1 { margin: 2px 0; font-size: 26px; line-height: 1.25; }
h1 span { color: #666; font-weight: normal; }
h2 { margin: 40px 0 12px; padding-bottom: 6px; border-bottom: 1px solid #d8dde3; font-size: 20px; }
h3 { margin: 24px 0 8px; font-size: 16px; }
p, main ul, dl, .box { max-width: 820px; margin: 8px 0; }
main ul { padding-left: 22px; }
a { color: #005a8c; }
nav { position: sticky; top: 0; z-index: 2; border: solid #d8dde3; border-width: 1px 0; background: #f5f7f9; }
nav ul { display: flex; flex-wrap: wrap; gap: 0 22px; list-style: none; }
nav a { display: block; padding: 9px 0; text-decoration: none; }
nav a:hover { text-decoration: underline; }
code, pre { font: 13px/1.5 ui-monospace, Menlo, Consolas, 'Liberation Mono', monospace; }
code { display: inline-block; max-width: 100%; padding: 0 3px; border-radius: 3px; background: #0000000f; }
pre { margin: 8px 0; padding: 12px; border-radius: 4px; background: #f5f7f9; white-space: pre-wrap; }
pre span { display: inline-block; }
button { padding: 3px 10px; border: 1px solid #aab2bb; border-radius: 4px; background: white; color: inherit;
  font: inherit; font-size: 13px; cursor: pointer; }
summary { margin: 12px 0; color: #005a8c; cursor: pointer; }
.muted, figcaption, dd { color: #555; }
.box { padding: 8px 14px; border-left: 4px solid #e69f00; background: #fff8e8; }
.answer { border-color: #0072b2; background: #eef6fb; font-size: 16px; }
.box p { margin: 4px 0; }
.error { border-color: #c1272d; background: #fdf0f0; }
.figures { display: flex; flex-wrap: wrap; align-items: flex-start; gap: 16px 12px; margin: 12px 0; }
figure { max-width: 100%; margin: 0; }
figure svg { display: block; max-width: 100%; height: auto; }
figcaption { font-size: 13px; text-align: center; }
.scores figure { width: 389px; }
iframe { display: block; width: 100%; height: 760px; border: 0; }
table { margin: 12px 0; border-collapse: collapse; }
td, pre, code, h1 { overflow-wrap: anywhere; }
th, td { padding: 5px 18px 5px 0; text-align: left; vertical-align: top; }
caption { caption-side: bottom; padding-top: 6px; color: #555; font-size: 14px; text-align: left; }
thead th { border-bottom: 1px solid #888; }
tbody { border-bottom: 1px solid #d8dde3; }
.number { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
th[scope='row'] { font-weight: normal; white-space: nowrap; }
th[scope='rowgroup'] { padding-top: 10px; }
.findings { min-width: min(100%, 820px); }
.verdict { white-space: nowrap; }
.range { display: inline-block; margin-right: 8px; vertical-align: middle; }
dl { font-size: 14px; }
dt, dd { display: inline; margin: 0; }
dt { font-weight: bold; }
dl div { margin: 4px 0; }
@media (max-width: 760px) {
  html { scroll-padding-top: 8px; }
  header, main, nav ul { padding-left: 12px; padding-right: 12px; }
  h1 { font-size: 21px; }
  nav { position: static; }
  nav a { padding: 6px 0; }
  th, td { padding-right: 10px; }
  .findings thead, .findings td:empty { display: none; }
  .findings tr { display: flex; flex-wrap: wrap; gap: 0 4px; padding: 4px 0; }
  .findings tr > * { padding-top: 0; padding-bottom: 0; }
  .findings th[scope='row'] { font-weight: bold; }
  .findings td[data-name]::before { content: attr(data-name) ' '; color: #555; }
  .findings .long { flex-basis: 100%; }
}
@media print {
  nav, button { display: none; }
  figure, iframe, tr { break-inside: avoid; }
}
`;

const SCRIPT = `
for (const button of document.querySelectorAll('[data-save]')) {
  button.onclick = () => {
    const svg = new XMLSerializer().serializeToString(button.closest('figure').querySelector('svg'));
    const link = document.createElement('a');
    link.href = URL.createObjectURL(new Blob([svg], { type: 'image/svg+xml' }));
    link.download = button.dataset.save;
    link.click();
  };
}
const [copy, command] = ['copy', 'command'].map((id) => document.getElementById(id));
copy.onclick = async () => {
  getSelection().selectAllChildren(command);
  try {
    await navigator.clipboard.writeText(command.textContent);
    copy.textContent = 'Copied';
  } catch {
    copy.textContent = 'Selected: press Ctrl+C';
  }
};
`;

/** The whole page. It loads nothing else. */
export function writeReport({ title, heading = title, subtitle }: Titles, sections: readonly Section[]): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title} · contrastive PCA</title>
<link rel="icon" href="data:,">
<style>${new Markup(STYLE)}</style>
</head>
<body>
<header><p class="muted">Contrastive PCA report</p><h1>${heading}</h1><p class="muted">${subtitle}</p></header>
<nav aria-label="Contents"><ul>${sections.map(({ id, heading }) => markup`<li><a href="#${id}">${heading}</a></li>`)}</ul></nav>
<main>
${sections.map(({ id, heading, content }) => markup`<section id="${id}"><h2>${heading}</h2>\n${content}</section>\n`)}</main>
<script>${new Markup(SCRIPT)}</script>
</body>
</html>
`.text;
}
