import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const folder = mkdtempSync(join(tmpdir(), 'contrastive-pca-'));
let count = 0;
afterAll(() => rmSync(folder, { recursive: true }));

/** Writes a file that lasts as long as the suite, and returns its path. */
export function scratchFile(content: string | Uint8Array): string {
  const path = join(folder, `file-${count++}`);
  writeFileSync(path, content);
  return path;
}
