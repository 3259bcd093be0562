/** Control characters, lone surrogates and the two non-characters, most of which XML can't hold even when escaped. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\ufffe\uffff]/gu;
const CONTROL_PICTURES = 0x2400;
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** The text on one line, with a visible stand-in for each character that can't be shown. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => {
    if (/\s/.test(character)) return ' ';
    return character < ' ' ? String.fromCharCode(CONTROL_PICTURES + character.charCodeAt(0)) : '\ufffd';
  });
}

/** The text as the content of an XML or HTML element, or of an attribute in double quotes. */
export function escapeMarkup(text: string): string {
  return printable(text).replace(/[&<>"]/g, (character) => ENTITIES[character]);
}

/** JSON that can't end its `<script>` element or open a comment in it. */
export function scriptJson(value: unknown): string {
  return JSON.stringify(value).replaceAll('<', '\\u003c');
}
