/// <reference lib="dom" />
/// <reference lib="dom.iterable" />
import { type Content, markup } from "../../report/markup.ts";

export function byId<E extends HTMLElement = HTMLButtonElement>(id: string): E {
  return document.getElementById(id) as E;
}

/** The page writes HTML only through these two, so that text stays text. */
export function fill(parent: Element, content: Content): void {
  parent.innerHTML = markup`${content}`.text;
}

export function append(parent: Element, content: Content): HTMLElement {
  parent.insertAdjacentHTML("beforeend", markup`${content}`.text);
  return parent.lastElementChild as HTMLElement;
}

/** A write that changes nothing would still be laid out, and read aloud. */
export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

export function setAttribute(element: Element, name: string, value: string): void {
  if (element.getAttribute(name) !== value) element.setAttribute(name, value);
}

export function prefersStillness(): boolean {
  return matchMedia("(prefers-reduced-motion: reduce)").matches;
}

export function download(name: string, type: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
