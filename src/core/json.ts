// JSON.parse takes some 60 bytes of heap for each level of nesting, and code that walks its result overflows the stack.

/** More levels of arrays and objects than anything that this library writes. */
const MAX_DEPTH = 64;

/** The place after the string that starts at `start`. It skips by `indexOf`, since a string can hold a whole matrix. */
function afterString(text: string, start: number): number {
  for (let at = text.indexOf('"', start + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (text[at - 1 - backslashes] === '\\') backslashes++;
    if (backslashes % 2 === 0) return at + 1;
  }
  return text.length;
}

function textIsTooDeep(text: string): boolean {
  let depth = 0;
  for (let at = 0; at < text.length && depth <= MAX_DEPTH; at = text[at] === '"' ? afterString(text, at) : at + 1) {
    if (text[at] === '[' || text[at] === '{') depth++;
    else if (text[at] === ']' || text[at] === '}') depth--;
  }
  return depth > MAX_DEPTH;
}

function valueIsTooDeep(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return false;
  return depth === MAX_DEPTH || Object.values(value).some((entry) => valueIsTooDeep(entry, depth + 1));
}

/** Whether JSON, as text or parsed, is nested too deeply to be parsed and walked safely. A cycle is. */
export function isNestedTooDeeply(json: unknown): boolean {
  return typeof json === 'string' ? textIsTooDeep(json) : valueIsTooDeep(json, 0);
}
