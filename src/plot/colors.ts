import { either, isList, listOf, type Rule } from '../core/options.js';
import { color } from './observable.js';

/** Okabe and Ito's colour-blind-safe set, without its yellow, which is lost on white. */
export const PALETTE = ['#0072b2', '#d55e00', '#009e73', '#e69f00', '#cc79a7', '#56b4e9', '#000000'];

/** For the bars of loadings. No group has these by default, since a bar in a group's colour reads as that group's. */
export const SIGN_COLORS = { positive: '#5b4a9e', negative: '#9c8558' };

/** For what should recede. */
export const GREY = '#999999';

/** matplotlib's default cycle, by its `tab:` names. `C0` to `C9` are the same colours. */
const TABLEAU = Object.entries({
  blue: '#1f77b4',
  orange: '#ff7f0e',
  green: '#2ca02c',
  red: '#d62728',
  purple: '#9467bd',
  brown: '#8c564b',
  pink: '#e377c2',
  gray: '#7f7f7f',
  olive: '#bcbd22',
  cyan: '#17becf',
});

const LETTERS = { b: 'blue', g: 'green', r: 'red', c: '#00bfbf', m: '#bf00bf', y: '#bfbf00', k: 'black', w: 'white' };

const MATPLOTLIB = new Map([
  ...Object.entries(LETTERS),
  ...TABLEAU.flatMap(([name, hex], i): [string, string][] => [
    [`tab:${name}`, hex],
    [`c${i}`, hex],
  ]),
  ['tab:grey', '#7f7f7f'],
]);

/** CSS's colour functions of three or four numbers, with spaces, which d3 does not read. */
const NUMBER = String.raw`[+-]?(?:\d+(?:\.\d+)?|\.\d+)(?:%|deg|g?rad|turn)?`;
const CSS_FUNCTION = new RegExp(
  String.raw`^(?:(?:rgba?|hsla?|hwb|(?:ok)?l(?:ab|ch))\( *|color\([a-z\d-]+ +)(?:${NUMBER} +){2}${NUMBER}(?: *\/ *${NUMBER})? *\)$`,
);

/** A CSS or matplotlib colour as CSS, in hexadecimal where it can be, which every editor reads. Null if it is neither. */
export function toCssColor(given: string): string | null {
  const name = given.trim().toLowerCase();
  // matplotlib takes a number in a string as a grey level.
  const grey = /^(?:0|1(?:\.0*)?|0?\.\d+)$/.test(name) ? `hsl(0,0%,${100 * Number(name)}%)` : null;
  const parsed = color(MATPLOTLIB.get(name) ?? grey ?? name);
  if (parsed) return parsed.opacity < 1 ? parsed.formatRgb() : parsed.formatHex();
  return CSS_FUNCTION.test(name) ? name : null;
}

/** The pairs of a `Map` or of a plain object, with their keys as text. */
export function pairsOf<Value>(map: ReadonlyMap<unknown, Value> | Readonly<Record<string, Value>>): [string, Value][] {
  const pairs = Symbol.iterator in map ? [...(map as ReadonlyMap<unknown, Value>)] : Object.entries(map);
  return pairs.map(([key, value]) => [String(key), value]);
}

/** One colour. */
export const colorRule: Rule = {
  expected: "a CSS colour or a matplotlib one, such as 'r', 'C0' or 'tab:blue'",
  accepts: (value) => typeof value === 'string' && toCssColor(value) !== null,
};

/** The shape of the `colors` option. Each colour is checked by itself later, so that the error can name it. */
export const colorsRule: Rule = either(listOf({ expected: 'a colour', accepts: () => true }), {
  expected: 'a map from label to colour',
  accepts: (value) => !isList(value) && /^\[object (Map|Object)]$/.test(Object.prototype.toString.call(value)),
});
