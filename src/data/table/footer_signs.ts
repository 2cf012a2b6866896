import type { Statistic } from "./sums.ts";

/** What makes a row look like something other than data. */
export interface FooterSign {
  kind:
    | "markup" // A Markdown fence, a rule, or the header again
    | "total"
    | "total of" // "Total staff", but also "Total knee replacement"
    | "statistic"
    | "statistic of" // "Average stay", but also "Max Weber"
    | "note"
    | "prose";
  label: string;
  /** The label's column. */
  index: number;
  /** What it claims to be, if that can be checked. */
  statistic?: Statistic;
}

const TOTAL =
  /^((grand|sub|overall)[ -]?)?(totals?|totale|totaal|totalt|sum|summe|somme|suma|summa|gesamt|gesamtsumme|insgesamt|gesamtergebnis|zwischensumme|eindtotaal|totalsumma|total (g[eé]n[eé]ral|geral|result)|totale (complessivo|generale)|razem|celkem|yhteensä|összesen|toplam|итого|всего|общий итог|合计|合計|总计|総計|합계|σ)$/i;
const STATISTICS: [Statistic | undefined, RegExp][] = [
  ["mean", /average|avg|mean|mittelwert|durchschnitt|moyenne|promedio|gemiddelde/],
  ["min", /minimum|min/],
  ["max", /maximum|max/],
  ["count", /count|anzahl|sample size|n/],
  ["sd", /st(?:d|andard)?\.? ?dev(?:iation)?|std|s\.?d|standardabweichung/],
  [undefined, /median|variance|\d+th percentile/],
];
const ANY_STATISTIC = STATISTICS.map(([, { source }]) => `(${source})`).join("|");
const STATISTIC = new RegExp(`^(?:${ANY_STATISTIC})\\.?$`, "i");
const STATISTIC_OF = new RegExp(`^(?:overall |grand )?(?:${ANY_STATISTIC})\\.?(?: \\D|$)`, "i");
const NOTE = new RegExp(
  [
    /(data )?(sources?|notes?|n\.?b\.?|remarks?|comments?|author|quelle|fuente|fonte|bron) ?:/,
    /(report |last )?(generated|exported|printed|created|prepared|updated|downloaded)( ?:| on | by | at | from | \d)/,
    /\(?\d+ (rows?|records?)( affected| selected)?\)?$|page \d+ of \d+$/,
    /end of (report|file|data|table)$|©|[*†]+ ?\p{L}[^*]* [^*]*$/u,
  ].map(({ source }) => `^(?:${source})`).join("|"),
  "iu",
);
/** A number, a timestamp, or a code such as P0042: most rows, which are spared the other tests. */
const FIGURE = /^(\d[\d.,:/-]*([T ][\d.:+Z-]+)?|[A-Z]{1,2}-?\d{2,})$/;
const RULE = /^(|:?-{3,}[-+]*:?|:-+:?|-+:|={3,})$/;

export function isRule(cells: string[]): boolean {
  return cells.every((cell) => RULE.test(cell));
}

/** Goes by the words alone. Whether the row is data depends on the rest of the table. */
export function signOf(cells: string[], header: string[]): FooterSign | undefined {
  const index = cells[0] ? 0 : cells.findIndex(Boolean);
  const label = cells[index].length > 200 ? cells[index].slice(0, 200) : cells[index];
  const kind = FIGURE.test(label) ? undefined : kindOf(label, cells, header);
  if (kind !== undefined) return { kind, label, index, statistic: statisticOf(kind, label) };
  // A total's label may follow a date, or stand to the right of its figure.
  for (let at = index + 1; at < Math.min(cells.length, index + 4); at++) {
    const last = cells[at].length > 2 ? cells[at].charCodeAt(cells[at].length - 1) : 48;
    if ((last < 48 || last > 57) && TOTAL.test(bare(cells[at]))) {
      return { kind: "total", label: cells[at], index: at, statistic: "sum" };
    }
  }
}

function statisticOf(kind: FooterSign["kind"], label: string): Statistic | undefined {
  if (!kind.startsWith("statistic")) return kind.startsWith("total") ? "sum" : undefined;
  return STATISTICS[STATISTIC_OF.exec(bare(label))!.slice(1).findIndex(Boolean)][0];
}

/** Whether a label may be a name, as "Total hip replacement" is and "Total staff" is not. */
export function mayNameAThing({ kind, label }: FooterSign, header: string[]): boolean {
  const wordsOf = (text: string): string[] => text.toLowerCase().match(/\p{L}+/gu) ?? [];
  const [first, ...rest] = wordsOf(label);
  const headings = wordsOf(header.join(" "));
  const isCounted = (word: string) =>
    headings.includes(word) ||
    /^(of|for|all|staff|time|cost|count|number|min|.*[^isu]s)$/.test(word);
  return kind === "total of" && first === "total" && rest.length > 0 && !rest.some(isCounted);
}

function bare(label: string): string {
  return label.slice(0, 200).replace(/^\*+|[ :*]+$/g, "");
}

function kindOf(label: string, cells: string[], header: string[]): FooterSign["kind"] | undefined {
  const isHeader = header.length > 1 &&
    header.every((heading, at) => heading === (cells[at] ?? ""));
  if (isHeader || /^(```|~~~)\w*$/.test(label) || isRule(cells)) return "markup";
  const word = bare(label);
  if (TOTAL.test(word)) return "total";
  if (STATISTIC.test(word)) return "statistic";
  if (NOTE.test(label) || /^(totals?|sum|average|mean|count|n) ?[:=] ?\d/i.test(label)) {
    return "note";
  }
  if (STATISTIC_OF.test(word) && cells.some((cell) => /^-?\d[\d.,:]*$/.test(cell))) {
    return "statistic of";
  }
  if (/^(sub)?totals?\b|\b(sub)?totals?$|^sum of |^(over)?all( \w+)?$/i.test(word)) {
    return "total of";
  }
  return / \S+ |: /.test(label) && /\p{L}{2}/u.test(label) ? "prose" : undefined;
}
