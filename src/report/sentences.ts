import { type Content, markup } from "./markup.ts";

/** "A, B and C", or "A, B, C and 4 more". */
export function listOf(items: Content[], most = 4, comma = ", "): Content {
  const shown = items.length > most
    ? [...items.slice(0, most - 1), `${items.length - most + 1} more`]
    : items;
  return shown.map((item, at) => [at > 0 && (at < shown.length - 1 ? comma : " and "), item]);
}

/** "1 run", "5,000 runs". */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

export function bold(text: Content): Content {
  return markup`<strong>${text}</strong>`;
}

/** A metric's label, set off from the sentence around it. */
export function term(label: string): Content {
  return markup`<em>${label}</em>`;
}

/** What a report opens with. The first paragraph is the answer itself. */
export function answerBox(paragraphs: Content[]): Content {
  const present = paragraphs.filter((each) => markup`${each}`.text !== "");
  return present.length > 0 &&
    markup`<div class="answer">${present.map((each) => markup`<p>${each}</p>`)}</div>`;
}
