// Just enough of XML for a workbook: tags and text in turn, with no tree and no entities of a
// file's own, so that memory does not grow with the file. Namespace prefixes are dropped.
import { TableError } from "../table/columns.ts";
import { DAMAGED } from "./zip.ts";

export type Attributes = ReadonlyMap<string, string>;

export interface XmlListener {
  /** `attributes` holds only until the next call. Return true to have the text inside collected. */
  open(name: string, attributes: Attributes): boolean | void;
  /** `text` is what was collected since the last `close`. */
  close?(name: string, text: string): void;
}

/** Excel allows 32,767 characters in a cell. */
const LONGEST_TEXT = 2 ** 20;
const MOST_ATTRIBUTES = 1000;
const TAG = /<\/?(?:[^\s<>/:]+:)?([^\s<>/:]+)/y;
const ATTRIBUTE = /\s+(?:[^\s<>/=:]+:)?([^\s<>/=:]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/y;
const TAG_END = /\s*\/?>/y;
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** In `xml`, each character stands for a byte of UTF-8, which keeps a large part at half the size. */
export function scan(xml: string, { open, close }: XmlListener): void {
  const attributes = new Map<string, string>();
  const match = (pattern: RegExp) => {
    pattern.lastIndex = at;
    const found = pattern.exec(xml);
    if (found !== null) at = pattern.lastIndex;
    return found;
  };
  const upTo = (end: string) => {
    const [from, to] = [at, xml.indexOf(end, at)];
    if (to < 0) throw new TableError(DAMAGED);
    at = to + end.length;
    return xml.slice(from, to);
  };
  let [at, depth, text, collects] = [0, 0, "", false];
  for (let next; (next = xml.indexOf("<", at)) >= 0;) {
    if (collects) text = checkLength(text + unescape(xml.slice(at, next)));
    at = next;
    const mark = xml[at + 1];
    if (mark === "!" && xml.startsWith("<![CDATA[", at)) {
      const data = upTo("]]>").slice(9);
      if (collects) text = checkLength(text + fromUtf8(checkLength(data)));
    } else if (mark === "?") upTo("?>");
    else if (mark === "!" && xml.startsWith("<!--", at)) upTo("-->");
    else {
      const name = match(TAG)?.[1];
      if (attributes.size > 0) attributes.clear();
      for (let found; xml[at] !== ">" && (found = match(ATTRIBUTE));) {
        attributes.set(found[1], unescape(found[2] ?? found[3]));
        if (attributes.size > MOST_ATTRIBUTES) throw new TableError(DAMAGED);
      }
      // The format forbids a DOCTYPE.
      if (name === undefined || mark === "!" || !(xml[at] === ">" ? ++at : match(TAG_END))) {
        throw new TableError(DAMAGED);
      }
      if (mark !== "/") [collects, depth] = [open(name, attributes) === true, depth + 1];
      if (mark !== "/" && xml[at - 2] !== "/") continue;
      close?.(name, text);
      [text, collects, depth] = ["", false, depth - 1];
    }
  }
  // What was cut short must not pass for a shorter table.
  if (depth !== 0) throw new TableError(DAMAGED);
}

export function checkLength(text: string): string {
  if (text.length <= LONGEST_TEXT) return text;
  throw new TableError("it has a text of more than the limit of 1 MiB, so shorten it");
}

export function isTrue(attribute: string | undefined): boolean {
  return attribute === "1" || attribute === "true";
}

function unescape(raw: string): string {
  if (!/[&\x80-\xff]/.test(checkLength(raw))) return raw;
  return fromUtf8(raw).replace(
    /&(?:#(x[\da-fA-F]+|\d+)|(amp|lt|gt|quot|apos));/g,
    (_, code, name) =>
      name ? ENTITIES[name] : String.fromCodePoint(Math.min(Number(`0${code}`), 0x10ffff)),
  );
}

const UTF8 = new TextDecoder();

function fromUtf8(raw: string): string {
  const bytes = new Uint8Array(raw.length);
  for (let at = 0; at < raw.length; at++) bytes[at] = raw.charCodeAt(at);
  return UTF8.decode(bytes);
}
