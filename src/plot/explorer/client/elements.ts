import { printable } from '../../markup.js';

/** The page's element with this id. */
export function byId<Kind extends HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

/** A new element. Strings become text nodes, and are never read as markup. */
export function create(tag: string, className: string, ...content: (Node | string)[]): HTMLElement {
  const node = Object.assign(document.createElement(tag), { className });
  node.append(...content.map((part) => (typeof part === 'string' ? printable(part) : part)));
  return node;
}

/** A button that is on or off. */
export function toggle(isOn: boolean, ...content: (Node | string)[]): HTMLButtonElement {
  const button = Object.assign(create('button', '', ...content) as HTMLButtonElement, { type: 'button' });
  button.setAttribute('aria-pressed', String(isOn));
  return button;
}

/** A name that is cut off where it is too long, and whole in its tooltip. */
export function nameLabel(name: string): HTMLElement {
  return Object.assign(create('span', 'name', name), { title: printable(name) });
}

/** Calls `action` when the button with this id is pressed. */
export function onClick(id: string, action: () => void): void {
  byId(id).addEventListener('click', action);
}

/** Fills a list of buttons anew, and keeps the keyboard's focus at the same place in it. */
export function refill(list: HTMLElement, children: HTMLElement[]): void {
  const focused = [...list.querySelectorAll('button')].findIndex((button) => button === document.activeElement);
  list.replaceChildren(...children);
  list.querySelectorAll('button')[focused]?.focus({ preventScroll: true });
}
