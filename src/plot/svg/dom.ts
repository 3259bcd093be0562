// The part of the DOM that Observable Plot writes to. Every runtime draws on this one, so all give the same text, and
// all of that text passes through one escape.
import { escapeMarkup } from '../markup.js';

const GEOMETRY = /^(c?[xy][12]?|r|d|width|height|transform)$/;

const round = (number: unknown): string => String(Math.round(Number(number) * 100) / 100);

/** Cuts coordinates to a hundredth of a pixel, which halves a file. */
function roundCoordinates(value: unknown): string {
  if (typeof value === 'number') return round(value);
  return String(value).replace(/-?\d+(?:\.\d{3,}(?:e-\d+)?|(?:\.\d+)?e-\d+)/g, round);
}

/** An SVG element that can be built up and written out. */
export class SvgNode {
  readonly attributes = new Map<string, string>();
  readonly children: SvgNode[] = [];
  textContent: string = '';

  constructor(readonly name: string) {}

  get namespaceURI(): string {
    return 'http://www.w3.org/2000/svg';
  }

  get ownerDocument(): object {
    return svgDocument;
  }

  setAttribute(name: string, value: unknown): void {
    this.attributes.set(name, GEOMETRY.test(name) ? roundCoordinates(value) : String(value));
  }

  removeAttribute(name: string): void {
    this.attributes.delete(name);
  }

  appendChild(child: SvgNode): SvgNode {
    this.children.push(child);
    return child;
  }

  insertBefore(child: SvgNode, next: SvgNode | null): SvgNode {
    if (!next) return this.appendChild(child);
    this.children.splice(this.children.indexOf(next), 0, child);
    return child;
  }

  /** The element as XML. */
  toString(): string {
    let tag = this.name;
    this.attributes.forEach((value, name) => (tag += ` ${name}="${escapeMarkup(value)}"`));
    const content = escapeMarkup(this.textContent) + this.children.join('');
    return content ? `<${tag}>${content}</${this.name}>` : `<${tag}/>`;
  }
}

/** What Observable Plot takes as its `document`. */
export const svgDocument: object = {
  documentElement: new SvgNode('svg'),
  createElementNS: (_namespace: string, name: string): SvgNode => new SvgNode(name),
};

/** An element with its attributes and its text or children. */
export function element(
  name: string,
  attributes: Record<string, string | number> = {},
  content: string | readonly SvgNode[] = [],
): SvgNode {
  const node = new SvgNode(name);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  if (typeof content === 'string') node.textContent = content;
  else for (const child of content) node.appendChild(child);
  return node;
}
