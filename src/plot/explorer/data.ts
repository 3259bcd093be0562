// What the page carries for its script. Points are the target's rows and then the background's.
import { fromBase64, toBase64 } from '../../persist/base64.js';
import type { Group } from '../groups.js';
import type { Scale } from './levels.js';

/** A position is a whole number from 0 to this, along its axis. */
export const RESOLUTION = 0xffff;

/** One component at one stop of the slider. */
export interface Scores {
  /** The ends of its axis. */
  domain: [number, number];
  /** Each point's 16-bit position between them, encoded. */
  positions: string;
  /** Its top features, by their place in the page's `features`. Null for a model without loadings. */
  top: [feature: number, loading: number][] | null;
}

/** One stop of the slider. */
export interface Stop {
  heading: string;
  /** One for each of the page's `components`. */
  scores: Scores[];
}

/** A column of text. Each distinct cell is held once. */
export interface Annotation {
  name: string;
  cells: string[];
  /** The place in `cells` of each point. */
  ofPoint: number[];
}

/** A feature that some component lists. */
export interface Feature {
  name: string;
  /** Each point's colour level, encoded, and the scale of those. Null if the page doesn't hold them. */
  values: { scale: Scale; levels: string } | null;
}

/** The page's data. */
export interface ExplorerData {
  title: string;
  subtitle: string;
  /** The target, then each background. */
  sets: { name: string; count: number; rowNames: string[] | null }[];
  stops: Stop[];
  selected: number;
  /** The components to choose from. */
  components: { index: number; name: string }[];
  /** The places in `components` of the one or two that are shown first. */
  which: number[];
  /** The groups that the options made. Their `name` is null if they are only the sets. */
  labels: { name: string | null; title: string; groups: Group[]; ofPoint: number[] };
  annotations: Annotation[];
  features: Feature[];
  /** The colour of each level of a measurement. */
  ramp: string[];
}

/** The bytes in base64, padded to whole doubles. */
export function encode({ buffer, byteLength }: Uint8Array | Uint16Array): string {
  const padded = new Float64Array(Math.ceil(byteLength / 8));
  new Uint8Array(padded.buffer).set(new Uint8Array(buffer));
  return toBase64(padded);
}

/** The `byteLength` bytes that `encode` was given. */
export function decode(text: string, byteLength: number): ArrayBuffer {
  const padded = fromBase64(text, Math.ceil(byteLength / 8));
  if (!padded) throw new Error('The data in this page is damaged.');
  return padded.buffer.slice(0, byteLength) as ArrayBuffer;
}
