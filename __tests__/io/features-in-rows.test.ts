import { setWarningHandler } from '../../src/index.js';
import { parseTable, toRows } from '../../src/io/index.js';
import { Random } from '../../src/core/random.js';

const ROWS = 20;
const random = new Random(18);
const column = (cell: (i: number) => unknown) => Array.from({ length: ROWS }, (_, i) => cell(i));
const intensity = () => column(() => (1e5 * (1 + 9 * random.uniform())).toFixed(2));
const count = () => column(() => 1 + Math.floor(30 * random.uniform()));
const samplesOf = (names: string) => Object.fromEntries(names.split(' ').map((name) => [name, intensity()]));
const SAMPLES = samplesOf('S1 S2 S3 S4 S5');
const ORGANS = samplesOf('liver heart lung brain skin');
const Accession = column((i) => `Q${(7 * i) % ROWS}`);
const Confidence = column((i) => (i < 12 ? 'High' : 'Low'));
const empty = column(() => '');

let warnings = [];
beforeEach(() => {
  warnings = [];
  setWarningHandler(({ message }) => warnings.push(message));
});
afterAll(() => setWarningHandler(null));

function read(columns: Record<string, unknown[]>, options = {}) {
  const lines = column((i) =>
    Object.values(columns)
      .map((cells) => cells[i])
      .join('\t'),
  );
  return parseTable([Object.keys(columns).join('\t'), ...lines].join('\n'), { transpose: true, ...options });
}

describe('the names of the features', () => {
  test.each([
    ['a flag', { Confidence, Accession, ...SAMPLES }],
    [
      'flags and a description',
      { Checked: column(() => 'FALSE'), Confidence, About: column((i) => `a kinase ${i}`), Accession, ...SAMPLES },
    ],
    ['a name that often repeats', { Gene: column((i) => `G${i % 14}`), Accession, ...SAMPLES }],
    ['a name with gaps', { Gene: column((i) => (i % 3 ? `G${i}` : '')), Accession, ...SAMPLES }],
    ['a sort order', { PATHWAY_SORTORDER: column((i) => 1300 + ((7 * i) % 19)), Accession, ...SAMPLES }],
    ['row numbers', { '': column((i) => i + 1), Accession, ...SAMPLES }],
    ['a description with no value', { Notes: empty, Accession, ...SAMPLES }],
    ['the samples', { ...SAMPLES, Confidence, Accession }],
  ])('are found after %s', (_, columns) => {
    expect(read(columns)).toMatchObject({ columns: Accession, rowNames: Object.keys(SAMPLES) });
  });

  test('stay in the first column if few repeat, with advice', () => {
    const columns = { Gene: column((i) => `G${i % 19}`), Accession, ...SAMPLES };
    expect(read(columns).columns.slice(-2)).toEqual(['G18', 'G0.1']);
    expect(warnings).toEqual([expect.stringContaining('pass rowNames: "Accession".')]);
    expect(read(columns, { rowNames: 'Accession' }).columns).toEqual(Accession);
  });

  test('may be an axis that is called like a description', () => {
    const RT = column((i) => (1 + i / 10).toFixed(1));
    expect([read({ RT, ...ORGANS }).columns, warnings]).toEqual([RT, []]);
  });

  test('follow rowNames', () => {
    expect(read({ Confidence, Accession, ...SAMPLES }, { rowNames: 0 }).columns[1]).toBe('High.1');
    expect(read({ Confidence, Accession, ...SAMPLES }, { rowNames: false }).columns).toBeNull();
  });
});

describe('numeric columns that describe the features', () => {
  test.each([
    ['DIA-NN', { 'First.Protein.Description': empty, 'N.Sequences': count(), 'N.Proteotypic.Sequences': count() }],
    ['Metabolon', { 'COMP ID': count(), RI: intensity(), MASS: intensity(), PUBCHEM: count() }],
    [
      'Proteome Discoverer',
      { 'Coverage [%]': count(), '# PSMs': count(), 'MW [kDa]': intensity(), 'calc. pI': count() },
    ],
    [
      'MaxQuant',
      { 'Razor + unique peptides': count(), 'Mol. weight [kDa]': count(), 'Q-value': count(), Reverse: empty },
    ],
    ['MZmine', { 'row m/z': intensity(), 'row retention time': count() }],
    ['DESeq2', { baseMean: intensity(), log2FoldChange: count(), padj: count() }],
    ['no tool, but empty', { Remark: empty }],
  ])('are left out by the names of %s', (_, details) => {
    for (const columns of [
      { Accession, ...details, ...SAMPLES },
      { Accession, ...SAMPLES, ...details },
      { Accession, ...details, ...ORGANS },
    ]) {
      expect(read(columns).rowNames).toEqual(Object.keys('S1' in columns ? SAMPLES : ORGANS));
      expect(warnings.pop()).toMatch(`not read as samples: "${Object.keys(details).join('", "')}".`);
    }
  });

  test.each([
    ['whole numbers', { Accession, Odd: column((i) => 300000 + i * 7), ...ORGANS }],
    ['another scale', { Accession, ...SAMPLES, Odd: column((i) => 0.5 + i / 100) }],
    ['a place among the descriptions', { Accession, Odd: intensity(), Confidence, ...SAMPLES }],
    ['a numeric flag in front', { Odd: column((i) => i % 2), Accession, ...SAMPLES }],
    ['a name that a sample could have', { Accession, RT: intensity(), ...ORGANS }],
  ])('are refused by name for %s', (_, columns) => {
    const name = 'Odd' in columns ? 'Odd' : 'RT';
    expect(() => read(columns)).toThrow(`If so, pass drop: ["${name}"]; if not, drop: [].`);
    expect(read(columns, { drop: [name] }).shape).toEqual([5, ROWS]);
    expect(read(columns, { drop: [] }).rowNames).toContain(name);
    expect(read(columns, { columns: [name] }).rowNames).toEqual([name]);
    expect(warnings).toEqual([]);
    expect(read(columns, { drop: ['Q0'] }).shape).toEqual([6, ROWS - 1]);
    expect(warnings).toEqual([expect.stringContaining(`drop: ["Q0", "${name}"]`)]);
  });

  test.each([
    ['a blank', { Blank: count(), ...SAMPLES }],
    ['a sample that failed', { S0: empty, ...SAMPLES }],
    ['an organ that failed', { ...ORGANS, gut: empty }],
    ['a weak sample', { S0: count(), ...SAMPLES }],
    ['a reference', { Reference: intensity(), ...SAMPLES }],
    ['samples with a known word', samplesOf('Mass1 Mass2 RT1 RT2')],
  ])('are not confused with %s', (_, samples) => {
    expect(read({ Accession, ...samples }).rowNames).toEqual(Object.keys(samples));
    expect(warnings).toEqual([]);
  });

  test('two quantities for each sample get a warning', () => {
    read({
      Accession,
      'Intensity A1': intensity(),
      'Intensity A2': intensity(),
      'iBAQ A1': intensity(),
      'iBAQ A2': intensity(),
    });
    expect(warnings).toEqual([expect.stringContaining('"Intensity A1", "iBAQ A1"')]);
  });
});

test('drop takes features and samples alike', () => {
  const text = 'gene,a,b,c\np,1,2,3\nq,4,5,6\nq,7,8,9';
  const table = parseTable(text, { transpose: true, drop: ['q', 'b'] });
  expect([table.columns, table.rowNames, toRows(table).flat()]).toEqual([
    ['p', 'q.1'],
    ['a', 'c'],
    [1, 7, 3, 9],
  ]);
  expect(() => parseTable(text, { transpose: true, drop: ['P'] })).toThrow(
    'neither a column of the file nor a feature in its rows. Did you mean "p"?',
  );
  expect(() => parseTable(text, { drop: ['p'] })).toThrow('which the table lacks');
});
