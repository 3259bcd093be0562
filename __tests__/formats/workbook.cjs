// Writes workbooks from the XML of their parts, for jest and for the checks of the package.
const { gzipSync } = require('node:zlib');

function zip(parts) {
  const [entries, directory] = [[], []];
  let offset = 0;
  for (const [name, text] of Object.entries(parts)) {
    // Gzip is a header of 10 bytes, the deflated data, a checksum and a length.
    const gzip = gzipSync(text);
    const fields = Buffer.alloc(26);
    fields.writeUInt16LE(8, 4);
    gzip.copy(fields, 10, gzip.length - 8, gzip.length - 4);
    fields.writeUInt32LE(gzip.length - 18, 14);
    gzip.copy(fields, 18, gzip.length - 4);
    fields.writeUInt16LE(name.length, 22);
    const place = Buffer.alloc(14);
    place.writeUInt32LE(offset, 10);
    directory.push(Buffer.concat([Buffer.from('PK\x01\x02\0\0'), fields, place, Buffer.from(name)]));
    entries.push(Buffer.concat([Buffer.from('PK\x03\x04'), fields, Buffer.from(name), gzip.subarray(10, -8)]));
    offset += entries.at(-1).length;
  }
  const end = Buffer.alloc(22);
  end.write('PK\x05\x06');
  end.writeUInt32LE(Buffer.concat(directory).length, 12);
  end.writeUInt32LE(offset, 16);
  return Buffer.concat([...entries, ...directory, end]);
}

/** A number, a text, null for an empty cell, or XML where the text starts with "<". */
function cellOf(value) {
  if (typeof value === 'number') return `<c><v>${value}</v></c>`;
  if (value === null) return '<c/>';
  return value.startsWith('<') ? value : `<c t="inlineStr"><is><t>${value}</t></is></c>`;
}

/** The bytes of a workbook with one sheet. `edit` may change the XML of each part. */
exports.workbook = (rows, { merged = [], strings = [], styles = '', settings = '', edit = (xml) => xml } = {}) => {
  const data = rows.map((row) => `<row>${row.map(cellOf).join('')}</row>`).join('');
  const ranges = merged.map((range) => `<mergeCell ref="${range}"/>`).join('');
  const parts = {
    'xl/workbook.xml': `<workbook><workbookPr ${settings}/><sheets><sheet name="data" r:id="1"/></sheets></workbook>`,
    'xl/_rels/workbook.xml.rels':
      '<Relationships><Relationship Id="1" Type="/worksheet" Target="a.xml"/></Relationships>',
    'xl/a.xml': `<worksheet><sheetData>${data}</sheetData><mergeCells>${ranges}</mergeCells></worksheet>`,
    'xl/sharedStrings.xml': `<sst>${strings.map((xml) => `<si>${xml}</si>`).join('')}</sst>`,
    'xl/styles.xml': `<styleSheet>${styles}</styleSheet>`,
  };
  return zip(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, edit(xml)])));
};
