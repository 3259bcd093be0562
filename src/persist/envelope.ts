// The frame around everything that is saved. docs/saving.md describes the format.
import { describeValue, messageOf, ValidationError } from '../core/errors.js';
import { formatBytes } from '../core/format.js';
import { isNestedTooDeeply } from '../core/json.js';
import { bytesOf } from '../core/limits.js';
import { damaged } from './codec.js';

const FORMAT = 'contrastive-pca';
const VERSION = 3;
/** V8 has no longer string, so JSON.stringify could not finish. */
const MAX_CHARACTERS = 2 ** 29 - 2 ** 20;

/** What `toJSON` returns: plain JSON, to be stored as it is and given back to `load`. */
export interface Saved {
  /** Always `contrastive-pca`. */
  format: string;
  /** The version of the format. */
  version: number;
  /** The name of the class. */
  kind: string;
  /** The options that it was given. */
  params: object;
  /** The fitted state, or null. */
  state: unknown;
  /** A hash of `version`, `kind`, `params` and `state`, which shows accidental damage. */
  checksum: string;
}

/** Visits every key and leaf as text, with keys sorted: a store such as jsonb may reorder them. */
function walk(value: unknown, visit: (text: string) => void): void {
  if (typeof value !== 'object' || value === null) {
    visit(String(value));
  } else if (Array.isArray(value)) {
    for (const entry of value) walk(entry, visit);
  } else {
    for (const key of Object.keys(value).sort()) walk([key, (value as Record<string, unknown>)[key]], visit);
  }
}

/** FNV-1a, 32 bits, over UTF-16 code units, with a 0 after each text. Version 1 left the version itself out. */
function checksumOf({ version, kind, params, state }: Omit<Saved, 'format' | 'checksum'>): string {
  let hash = 0x811c9dc5 | 0;
  walk([version > 1 ? version : [], kind, params, state], (text) => {
    let next = hash;
    for (let at = 0; at < text.length; at++) next = Math.imul(next ^ text.charCodeAt(at), 0x01000193);
    hash = Math.imul(next, 0x01000193);
  });
  return (hash >>> 0).toString(16).padStart(8, '0');
}

/** Refuses state whose doubles would make more text than a string can hold. */
export function requireSavable(kind: string, state: unknown): void {
  const characters = (4 / 3) * bytesOf(state);
  if (characters <= MAX_CHARACTERS) return;
  throw new ValidationError(
    `This ${kind} would be ${formatBytes(characters)} of JSON, and a string holds ${formatBytes(MAX_CHARACTERS)}. Use fewer components or columns.`,
  );
}

function requireShallow(json: unknown): void {
  if (isNestedTooDeeply(json)) throw damaged('it is nested too deeply');
}

/** Puts encoded options and state in the frame. */
export function seal(kind: string, params: object, state: unknown): Saved {
  requireShallow({ params, state });
  const contents = { version: VERSION, kind, params, state };
  return { format: FORMAT, ...contents, checksum: checksumOf(contents) };
}

/** Parses a saved object or its text, and checks its format and version. */
export function openEnvelope(json: unknown): Saved {
  let parsed = json;
  if (typeof json === 'string') requireShallow(json);
  try {
    if (typeof json === 'string') parsed = JSON.parse(json.replace(/^\uFEFF/, ''));
  } catch (problem) {
    throw damaged(`it is not valid JSON (${messageOf(problem)})`);
  }
  const saved = Object(parsed) as Saved;
  if (saved.format !== FORMAT) {
    throw new ValidationError(
      `load takes what toJSON returned, as an object or a string; ${describeValue(parsed)} is not a saved ${FORMAT} model.`,
    );
  }
  if (parsed === json) requireShallow(saved);
  if (Number.isInteger(saved.version) && saved.version > VERSION) {
    throw new ValidationError(
      `The model was saved in format version ${saved.version}, newer than the version ${VERSION} that this release reads. Upgrade ${FORMAT}.`,
    );
  }
  if (!Number.isInteger(saved.version) || saved.version < 1) {
    throw damaged(`its version is ${describeValue(saved.version)}`);
  }
  if (typeof saved.kind !== 'string') throw damaged(`its kind is ${describeValue(saved.kind)}`);
  return saved;
}

/** Opens a saved object of one kind with `read`. The checksum comes last, so that a fault that can be named is. */
export function unseal<T>(json: unknown, kind: string, read: (saved: Saved) => T): T {
  const saved = openEnvelope(json);
  if (saved.kind !== kind) {
    throw new ValidationError(
      `${kind}.load was given a saved ${describeValue(saved.kind)}. The function load opens any kind.`,
    );
  }
  const result = read(saved);
  if (saved.checksum !== checksumOf(saved)) throw damaged("its checksum doesn't match its contents");
  return result;
}
