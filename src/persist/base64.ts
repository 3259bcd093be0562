/** Bytes converted at a time: a multiple of 3, so that the pieces join without padding. */
const PIECE = 3 * 2 ** 11;

/** The bytes of the doubles in base64. */
export function toBase64(values: Float64Array): string {
  const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
  const pieces: string[] = [];
  for (let at = 0; at < bytes.length; at += PIECE) {
    pieces.push(btoa(String.fromCharCode.apply(null, bytes.subarray(at, at + PIECE) as unknown as number[])));
  }
  return pieces.join('');
}

/** The `length` doubles that the text holds, or null if it is not base64 of as many. */
export function fromBase64(text: string, length: number): Float64Array | null {
  let decoded: string;
  try {
    decoded = atob(text);
  } catch {
    return null;
  }
  if (decoded.length !== 8 * length) return null;
  const bytes = new Uint8Array(decoded.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = decoded.charCodeAt(at);
  return new Float64Array(bytes.buffer);
}
