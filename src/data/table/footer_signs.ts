/** What makes a row look like something other than data. */
export interface Sign {
  kind:
    | "markup" // A Markdown fence, a rule, or the header again
    | "total"
    | "total of" // "Total staff", but also "Total knee replacement"
    | "statistic"
    | "note"
    | "prose";
  label: string;
  /** The label's column. */
  index: number;
}

const TOTAL =
  /^((grand|sub|overall)[ -]?)?(totals?|totale|totaal|totalt|sum|summe|somme|suma|summa|gesamt|gesamtsumme|insgesamt|razem|celkem|итого|合计|合計|σ)$/i;
export const MEAN = /^\**(average|avg\.?|mean|mittelwert|durchschnitt|moyenne)[ :*]*$/i;
const STATISTIC =
  /^(median|count|min|minimum|max|maximum|sd|std|st(d|andard)?\.? ?dev(iation)?)\.?$/i;
const NOTE = new RegExp(
  [
    /(data )?(sources?|notes?|n\.?b\.?|remarks?|comments?|author|quelle|fuente|fonte|bron) ?:/,
    /(report |last )?(generated|exported|printed|created|prepared|updated|downloaded)( ?:| on | by | at | from | \d)/,
    /\(?\d+ (rows?|records?)( affected| selected)?\)?$|page \d+ of \d+$/,
    /end of (report|file|data|table)$|©|[*†]+ ?\p{L}[^*]* [^*]*$/u,
  ].map(({ source }) => `^(?:${source})`).join("|"),
  "iu",
);
const RULE = /^(|:?-{3,}[-+]*:?|:-+:?|-+:|={3,})$/;

export function isRule(cells: string[]): boolean {
  return cells.every((cell) => RULE.test(cell));
}

/** Goes by the words alone. Whether the row is data depends on the rest of the table. */
export function signOf(cells: string[], header: string[]): Sign | undefined {
  const index = cells.findIndex(Boolean);
  const label = cells[index].slice(0, 200);
  const kind = /^\d[\d.,:/-]*$/.test(label) ? undefined : kindOf(label, cells, header);
  if (kind !== undefined) return { kind, label, index };
  // A total's label may follow a date, or stand to the right of its figure.
  for (let at = index + 1; at < Math.min(cells.length, index + 4); at++) {
    if (cells[at].length > 2 && TOTAL.test(bare(cells[at]))) {
      return { kind: "total", label: cells[at], index: at };
    }
  }
}

function bare(label: string): string {
  return label.slice(0, 200).replace(/^\*+|[ :*]+$/g, "");
}

function kindOf(label: string, cells: string[], header: string[]): Sign["kind"] | undefined {
  const isHeader = header.length > 1 &&
    header.every((heading, at) => heading === (cells[at] ?? ""));
  if (isHeader || /^(```|~~~)\w*$/.test(label) || isRule(cells)) return "markup";
  const word = bare(label);
  if (TOTAL.test(word)) return "total";
  if (MEAN.test(word) || STATISTIC.test(word)) return "statistic";
  if (NOTE.test(label) || /^(totals?|sum|average|mean|count|n) ?[:=] ?\d/i.test(label)) {
    return "note";
  }
  if (/^(sub)?totals?\b|\b(sub)?totals?$|^sum of |^(over)?all( \w+)?$/i.test(word)) {
    return "total of";
  }
  return / \S+ |: /.test(label) && /\p{L}{2}/u.test(label) ? "prose" : undefined;
}
