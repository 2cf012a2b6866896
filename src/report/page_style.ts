export const PAGE_STYLE = `
* { box-sizing: border-box }
body { margin: 0 auto; max-width: 1180px; padding: 28px 18px 48px; background: #fff; color: #1d262e;
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere }
h1 { font-size: 30px; line-height: 1.2; margin: 0 0 4px }
h2 { font-size: 21px; margin: 40px 0 4px; padding-top: 14px; border-top: 2px solid #1d262e }
h3 { font-size: 16px; margin: 24px 0 8px }
h2, h3, h2 + p { break-after: avoid }
p { margin: 4px 0 14px; max-width: 78ch; color: #4b5660 }
.caveat { padding: 8px 12px; border-left: 4px solid #d55e00; background: #fdf3ec; color: inherit }
.cards { display: grid; gap: 14px; margin: 12px 0 18px; grid-template-columns: repeat(auto-fill, minmax(min(330px, 100%), 1fr)) }
.wide .cards { grid-template-columns: repeat(auto-fit, minmax(min(330px, 100%), 1fr)) }
.pairs { grid-template-columns: repeat(auto-fill, minmax(min(480px, 100%), 1fr)) }
figure { margin: 0; padding: 10px 12px 4px; border: 1px solid #dde2e7; border-radius: 8px; break-inside: avoid }
figcaption { font-weight: 600; margin-bottom: 4px }
svg { display: block; width: 100%; height: auto }
.scroll { overflow-x: auto; margin-bottom: 18px }
.narrow { max-width: 640px }
.long { max-height: 80vh; overflow-y: auto; border-bottom: 1px solid #8a949e }
.long thead { position: sticky; top: 0; background: #fff; box-shadow: 0 1px #8a949e }
details { margin-bottom: 14px }
summary { padding: 6px 0; cursor: pointer; color: #00568a }
dl { display: grid; grid-template-columns: auto 1fr; gap: 6px 18px; margin: 12px 0 }
dt { font-weight: 600 }
dd { margin: 0 }
.tiles { grid-template-columns: repeat(auto-fill, minmax(min(190px, 45%), 1fr)); gap: 10px }
.tiles div { padding: 8px 12px; border-radius: 8px; background: #eef7f3 }
.tiles dt { font-weight: 400 }
.tiles span { white-space: nowrap }
.tiles span:first-child { font-size: 22px; font-weight: 600 }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; width: 100% }
th, td { padding: 6px 12px; border-bottom: 1px solid #dde2e7; text-align: right; vertical-align: top;
  overflow-wrap: normal }
th:first-child { text-align: left }
thead th { border-bottom-color: #8a949e }
tbody th { font-weight: 500 }
tr { break-inside: avoid }
tbody tr:nth-child(even) { background: #f8f9fa }
td span { white-space: nowrap }
td small { display: block; color: #5d6872; font-size: 13px }
td .significant { color: #00568a; font-weight: 700 }
pre { padding: 12px; border-radius: 8px; background: #f3f5f7; white-space: pre-wrap; font-size: 13px }
@media (max-width: 480px) {
  body { padding: 18px 12px }
  h1 { font-size: 24px }
  table { font-size: 13px }
  td small { font-size: 12px }
  tr { display: flex; flex-wrap: wrap; padding: 4px 0; border-bottom: 1px solid #dde2e7 }
  table, thead, tbody { display: block }
  th, td { flex: 1 0 0; min-width: 76px; padding: 1px 4px; border: 0; overflow-wrap: anywhere }
  thead th { font-size: 11px; padding: 1px 2px }
  th:first-child { flex-basis: 100%; font-weight: 600 }
  .dense th, .dense td, .dense th:first-child { flex-basis: 0; min-width: 0; padding: 0 1px; font-size: 12px }
}
@media print {
  body { padding: 0; font-size: 11px }
  td small { font-size: 10px }
  th, td { padding: 3px 8px }
  .cards { grid-template-columns: repeat(2, 1fr); gap: 8px }
  .scroll { overflow: visible; max-height: none }
}
`;
