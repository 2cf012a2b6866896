import { THEME_STYLE } from "./theme.ts";

export const PAGE_STYLE = `${THEME_STYLE}
* { box-sizing: border-box }
body { margin: 0 auto; max-width: 1180px; padding: 28px 18px 48px; background: var(--paper); color: var(--ink);
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere }
h1 { font-size: 30px; line-height: 1.2; margin: 0 0 4px }
h2 { font-size: 21px; margin: 40px 0 4px; padding-top: 14px; border-top: 2px solid var(--ink) }
h3 { font-size: 16px; margin: 24px 0 8px }
h2, h3, h2 + p, h3 + p, summary { break-after: avoid }
p { margin: 4px 0 14px; max-width: 90ch; color: var(--soft) }
.description { white-space: pre-line }
.answer { margin: 18px 0 14px; padding: 14px 18px 4px; border-left: 4px solid var(--accent); background: var(--accent-tint); break-inside: avoid }
.answer p { margin: 0 0 10px; font-size: 16px; color: inherit }
.answer p:first-child { font-size: 19px; line-height: 1.4 }
.caveat { max-width: none; margin-bottom: 8px; padding: 8px 18px; border-left: 4px solid #d55e00; background: var(--doubt-tint); color: inherit; break-inside: avoid }
.note { font-size: 13px }
.answer em, .caveat em { font-style: normal; text-decoration: underline dotted var(--edge); text-underline-offset: 3px }
.item { display: list-item; margin-left: 22px }
.rank { color: var(--soft); font-weight: 400 }
.cards { display: grid; gap: 14px; margin: 12px 0 18px; grid-template-columns: repeat(auto-fill, minmax(min(360px, 100%), 1fr)) }
.wide .cards { grid-template-columns: repeat(auto-fit, minmax(min(360px, 100%), 1fr)) }
.pairs { grid-template-columns: repeat(auto-fill, minmax(min(440px, 100%), 1fr)) }
figure { margin: 0; padding: 10px 8px 4px; border: 1px solid var(--line); border-radius: 8px; break-inside: avoid }
figcaption { margin: 0 4px 4px; font-weight: 600 }
figcaption small { display: block; font-size: 13px; font-weight: 400; color: var(--soft) }
svg { display: block; width: 100%; height: auto }
figure > svg { max-width: 540px }
.scroll { overflow-x: auto; margin-bottom: 18px }
.narrow { max-width: 720px }
.long { max-height: 80vh; overflow-y: auto; border-bottom: 1px solid var(--edge) }
.long thead { position: sticky; top: 0; background: var(--paper); box-shadow: 0 1px var(--edge) }
details { margin-bottom: 14px }
summary { padding: 6px 0; cursor: pointer; color: var(--accent) }
dl { display: grid; grid-template-columns: auto 1fr; gap: 6px 18px; margin: 12px 0 }
dt { font-weight: 600 }
dd { margin: 0 }
.tiles { grid-template-columns: repeat(auto-fill, minmax(min(190px, 45%), 1fr)); gap: 10px }
.tiles div { padding: 8px 12px; border-radius: 8px; background: var(--tint); break-inside: avoid }
.tiles dt { font-weight: 400 }
.tiles span { white-space: nowrap }
.tiles dd > span:first-child { font-size: 22px; font-weight: 600 }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; width: 100% }
th, td { padding: 6px 10px; border-bottom: 1px solid var(--line); text-align: right; vertical-align: top;
  overflow-wrap: normal }
th:first-child { text-align: left }
thead th { border-bottom-color: var(--edge); vertical-align: bottom }
tbody th { font-weight: 500 }
tr { break-inside: avoid }
tbody tr:nth-child(even) { background: var(--tint) }
td span { white-space: nowrap }
td small, th small, dd small { display: block; color: var(--soft); font-size: 13px; font-weight: 400 }
td .significant { color: var(--ink); font-weight: 600 }
:is(td, th, dd, p) :is(.good, .bad, .doubt), figcaption .doubt { font-weight: 600 }
body .good { color: var(--good) }
body .bad { color: var(--bad) }
body :is(.doubt, small.doubt) { color: var(--doubt) }
b.good, b.bad { white-space: nowrap }
pre { padding: 12px; border-radius: 8px; background: var(--tint); white-space: pre-wrap; font-size: 13px }
@media screen and (max-width: 600px) {
  body { padding: 18px 10px }
  h1 { font-size: 24px }
  .answer, .caveat { padding-inline: 12px }
  .answer p { font-size: 15px }
  .answer p:first-child { font-size: 17px }
  figure { padding: 8px 0 0; border-width: 1px 0 0; border-radius: 0 }
  dl:not(.tiles) { display: block }
  dl:not(.tiles) dd { margin-bottom: 8px }
  table { font-size: 14px }
  tr { display: flex; flex-wrap: wrap; padding: 6px 0; border-bottom: 1px solid var(--line) }
  table, thead, tbody { display: block }
  th, td { flex: 1 0 0; padding: 1px 4px; border: 0; overflow-wrap: anywhere }
  th:first-child { flex-basis: 100%; font-weight: 600 }
  /* Where the cells wrap, each carries its own heading. */
  .labelled thead { display: none }
  .labelled td { flex: 0 0 100%; padding: 3px 4px; text-align: left }
  .labelled td:empty { display: none }
  .labelled td[data-label] { flex-basis: 50% }
  td[data-label]::before { content: attr(data-label); display: block; font-size: 12px; line-height: 1.3; color: var(--soft) }
  .dense th, .dense td, .dense th:first-child { flex-basis: 0; padding: 0 1px; font-size: 12px }
}
@media print {
  * { print-color-adjust: exact }
  body { padding: 0; font-size: 11px }
  .answer p { font-size: 12px }
  .answer p:first-child { font-size: 14px }
  td small, th small, dd small, figcaption small, .note, pre { font-size: 10px }
  h2 { margin-top: 20px; font-size: 17px }
  th, td { padding: 3px 6px }
  .cards, .wide .cards { grid-template-columns: repeat(2, 1fr); gap: 8px }
  .scroll { overflow: visible; max-height: none }
  .long thead { position: static }
  .on-screen:not(:has([open])) { display: none }
  details:not([open]) > summary::after { content: " (not printed)" }
}
`;
