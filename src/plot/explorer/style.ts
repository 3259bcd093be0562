import { SIGN_COLORS } from '../colors.js';

/** The page's style sheet. The body has the class `fitted` in a frame whose height follows it. */
export const STYLE = `
* { box-sizing: border-box; }
[hidden], header p:empty, #features:empty, #scale:empty, #legend-title:empty, .fitted h1 { display: none !important; }
body { margin: 0; background: white; color: #222; font: 14px/1.4 Helvetica, Arial, 'Liberation Sans', sans-serif; }
main { display: grid; grid-template: auto minmax(0, 1fr) / minmax(0, 1fr) clamp(190px, 19%, 270px) clamp(220px, 21%, 300px);
  gap: 10px 22px; max-width: 1500px; height: 100vh; min-height: 520px; max-height: 1050px; margin: auto; padding: 16px 24px; }
main:has(#features:empty) { grid-template-columns: minmax(0, 1fr) 270px; }
.fitted main { height: 680px; padding: 0 4px 4px; }
header { grid-column: 1 / -1; overflow-wrap: anywhere; }
h1, h2, p, ol, ul, dl { margin: 0; padding: 0; list-style: none; }
h1 { max-height: 4.2em; overflow: hidden; font-size: 20px; }
h2, #side label, #legend-title { font-size: 14px; font-weight: bold; }
.name { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.muted { color: #555; font-size: 13px; }

button, select, #search { min-width: 0; height: 28px; padding: 0 9px; border: 1px solid #aaa; border-radius: 4px;
  background: white; color: inherit; font: inherit; }
select { padding: 0 3px; }
button, summary { cursor: pointer; }
button:disabled { color: #888; border-color: #ddd; cursor: default; }
@media (hover: hover) { button:enabled:hover { background: #f0f0f0; } }
:focus-visible { outline: 2px solid #0072b2; outline-offset: -2px; }
.row { display: flex; flex-wrap: wrap; align-items: center; gap: 6px; }
.end { margin-left: auto; }
.joined { display: flex; }
.joined button { min-width: 30px; }
.joined button:not(:first-child) { margin-left: -1px; border-top-left-radius: 0; border-bottom-left-radius: 0; }
.joined button:not(:last-child) { border-top-right-radius: 0; border-bottom-right-radius: 0; }
#tools [aria-pressed=true] { border-color: #444; background: #444; color: white; }

#plot, #side { display: flex; flex-direction: column; gap: 6px; }
#entry { flex: 1; font-weight: bold; white-space: nowrap; }
#slider { width: 100%; margin: 0 0 2px; accent-color: #555; }
#status { flex: 1 1 0; min-width: 105px; font-size: 13px; line-height: 14px; }
#stage { position: relative; flex: 1; }
#canvas, #region { position: absolute; width: 100%; height: 100%; }
#canvas { touch-action: pan-y; user-select: none; -webkit-user-select: none; }
#region { fill: #0072b222; fill-rule: evenodd; stroke: #222; stroke-dasharray: 4 3; pointer-events: none; }
#highlight { position: absolute; width: 16px; height: 16px; margin: -8px; border: 2px solid #222; border-radius: 50%;
  pointer-events: none; }
#tooltip { position: absolute; z-index: 1; width: max-content; max-width: min(320px, 45%); max-height: 45%;
  padding: 5px 9px; overflow: hidden; overflow-wrap: anywhere; border: 1px solid #999; border-radius: 4px;
  background: white; font-size: 13px; pointer-events: none; }
#tooltip > :first-child { font-weight: bold; }

#side, #features, #legend { overflow-y: auto; }
#side > * { flex: none; }
[for=search] { margin-top: 10px; }
#found { min-height: 1.4em; margin-top: -4px; }
#legend { max-height: 62%; }
#legend .name { max-height: 3.6em; line-height: 1.2; white-space: normal; overflow-wrap: anywhere; }
#show-all { align-self: start; }
li button { display: flex; align-items: center; gap: 6px; width: 100%; height: 24px; padding: 0 3px; border: 0; text-align: left; }
#legend button { height: auto; min-height: 24px; padding: 3px; }
li button:disabled { color: inherit; }
li .name { flex: 1; }
#legend svg { flex: none; }
#legend button::after { content: attr(data-count); color: #666; font-size: 12px; white-space: nowrap; }
#legend [aria-pressed=false] .name { color: #767676; text-decoration: line-through; }
#legend [aria-pressed=false] svg { opacity: 0.25; }
.ramp { height: 14px; }
.ends { display: flex; justify-content: space-between; }
dt { margin-top: 4px; color: #222; }
dd { margin: 0 0 0 12px; }

#features section { margin-bottom: 14px; }
#features h2 { margin: 0 3px 4px; }
#features [aria-pressed=true] { background: #e4e1f0; font-weight: bold; }
.track { flex: 0 0 26%; height: 100%; padding: 6px 0; background: linear-gradient(#999, #999) center / 1px 100% no-repeat; }
.bar { display: block; height: 100%; background: ${SIGN_COLORS.positive}; }
.negative { background: ${SIGN_COLORS.negative}; }
.loading { flex: 0 0 3.3em; text-align: right; font-variant-numeric: tabular-nums; }

@media (max-width: 880px) {
  main, .fitted main { display: flex; flex-direction: column; height: auto; max-height: none; padding: 12px; }
  .fitted main { padding: 0 2px; }
  #stage { flex: none; height: min(95vw, 560px); }
  #legend { max-height: 340px; }
  #legend, #features { display: grid; grid-template-columns: repeat(auto-fit, minmax(250px, 1fr)); column-gap: 22px; }
}
@media (max-width: 520px) {
  #controls label { flex-basis: 100%; }
  .end { flex: 1 0 100%; flex-wrap: nowrap; }
  .end > :not(label), .joined, .joined button { flex: auto; white-space: nowrap; }
  .end button { padding: 0 4px; }
}
@media (pointer: coarse) {
  button, select, #search { height: 38px; }
  li button, #slider, summary { height: 32px; }
  #legend button { min-height: 32px; }
  .track { padding: 10px 0; }
  /* Phones zoom the page on a field with smaller text. */
  select, #search { font-size: 16px; }
}
`;
