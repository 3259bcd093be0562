// HTML in which text is always escaped, unless it is marked as markup.
import { escapeMarkup } from '../../plot/markup.js';

/** Text that is markup already. */
export class Markup {
  constructor(readonly text: string) {}
}

/** What a template takes. False, null and undefined leave nothing. */
export type Content = Markup | string | number | false | null | undefined | readonly Content[];

function write(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (Array.isArray(content)) return content.map(write).join('');
  return content || content === 0 ? escapeMarkup(String(content)) : '';
}

/** A template whose values are escaped, for an element's content or an attribute in double quotes. */
export function markup(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(parts.map((part, i) => part + write(values[i])).join(''));
}

/** A whole page in a frame, where its ids and styles meet no others. It sets the frame's height itself. */
export function framed(page: string, title: string): Markup {
  const source = new Markup(page.replaceAll('&', '&amp;').replaceAll('"', '&quot;'));
  return markup`<iframe data-fit-height title="${title}" srcdoc="${source}"></iframe>`;
}

/** A flag, with the next word where that can only be its value. */
const FLAG =
  /((?<![\w-])--[a-z][a-z\d-]*(?: '[^']*'| (?:pooled|auto|\d+(?:\.\d+)?)\b|(?<=add --subjects|with --subjects) \S+)?)/;

/** A message of the command, with its flags set as code. */
export function withFlags(text: string): Content {
  return text.split(FLAG).map((part, i) => (i % 2 === 1 ? markup`<code>${part}</code>` : part));
}
