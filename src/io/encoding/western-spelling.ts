/** The accented letters of French, German, Spanish, Portuguese, Italian, Catalan, Dutch and the Nordic languages. */
const ALPHABETS = [
  'àâæçéèêëîïôœùûüÿ',
  'äöüßé',
  'áéíñóúü',
  'áàâãçéêíóôõúü',
  'àèéìòóù',
  'àçèéíïòóúü',
  'áéèëïóöü',
  'æøåéó',
  'åäöéüõšž',
  'áðéíóúýþæöø',
  // These have the same bytes in the Central European code page.
  'áâäçéëíîóôöúüýßšž',
].map((letters) => new RegExp(`^[a-z${letters}]+$`));

const LETTER = '[a-zß-öø-ÿœšž]';
const VOWEL = '[aeiouyà-åè-ïò-öù-ý]';
const CONSONANT = '[b-df-hj-np-tv-xz]';

/** In lower case: a letter where no Western language puts it. Each is a common letter of another code page. */
const MISPLACED = new RegExp(
  [
    `[ìù].|õ(?!e)|ã[^oeisz]|ñ(?!${VOWEL})|è${VOWEL}|ê[bdgkz]|œ(?![uids])`,
    `^[^ø]+ø[aei]|[aeio]ø|[aeiouy]æ$|(?<!${VOWEL})[šž](?!${VOWEL}|[klnpt])`,
    // Turkish, unless other letters show Icelandic or Czech.
    '^[^áéíóúæšž]*[þðý][^áéíóúæšž]*$',
    // Latvian and Lithuanian, whose ē, ė, ļ and ņ come out as ç, ë, ï and ò, and whose ā, ī and ū get a circumflex.
    `(?<!${VOWEL})ç${CONSONANT}|${CONSONANT}(?<![lnr])ç$|${CONSONANT}[ëï]|^ï|ò[aeu]|${CONSONANT}î(?![lmn]|t[er])`,
    '(â(?![mn])|[îû]).*(a|[aou]s|[^ae]u|[^chs]is|[ao]m)$|âj|âs?$|[îû][bg]',
    // Their endings ų and ę.
    '...[bfglptv]ø$|..[^flnr]æ$',
    // Other scripts come out as accents alone.
    `^(?![àáåéèóöøíß]$|[äöüß]+$|çà$)[^a-z]+$`,
  ].join('|'),
);

/** A capital inside a word, or an accent where a Greek letter would stand, as in TNFα and IL1β. */
const MISCASED = /[a-zß-öø-ÿ][À-ÄÆ-ÖØ-ÞŒŠŽŸ]|[A-Z][ŠŽŸ][a-z]|([A-Z]{2}|[\d-])[à-öø-ÿ](?![a-z])|^[à-öø-ÿ][A-Z]/;

/** Signs that text does not use, or not next to a letter. */
const STRAY_SIGN = new RegExp(
  [
    '[\\u0080-\\u009f\\u00adƒˆ˜¤¦¨¬¯¸¶]',
    `${LETTER}[‚„‹£¥¢§¿¡¼½¾]|[‡‰›¼½¾¥¢£]${LETTER}|${LETTER}[”“«»©±÷†•…]${LETTER}`,
    `[¹³]${LETTER}{2}|${LETTER}{3}(?<!m)[¹³]|^¡.?$`,
    '[^\\0-\\x7f\\u00a0µß-öø-ÿœšž]{3}',
    // The Mac's ñ.
    '[a-z]–[ao][ls]?$',
    // UTF-8, read a byte at a time.
    '[âã][€‚„…†‡‰‹‘’“”•–—™›\\u00a0-\\u00bf]',
  ].join('|'),
);

/**
 * Whether a word, decoded as Windows-1252, is spelled as Western European text is. A detector that counts frequent
 * syllables needs sentences, and a table may have no more than "µm" to go by.
 */
export function isWestern(word: string): boolean {
  const lower = word.toLowerCase();
  if (MISCASED.test(word) || STRAY_SIGN.test(lower)) return false;
  return (lower.match(new RegExp(`${LETTER}+`, 'g')) ?? []).every(
    (letters) => !MISPLACED.test(letters) && ALPHABETS.some((alphabet) => alphabet.test(letters)),
  );
}
