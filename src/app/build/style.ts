/** It follows the report's style, which the results under Compare keep. */
export const APP_STYLE = `
[hidden], .caveat:empty, .problem:empty, .hint:empty, #key:empty { display: none !important }
body { max-width: 1480px; padding: 24px 24px 32px; background: var(--page) }
header p { max-width: 110ch; margin-bottom: 0; white-space: pre-line }
footer { margin-top: 24px; font-size: 13px }
footer pre { max-height: 320px; overflow: auto; background: var(--paper) }
#needs-script { margin-top: 18px }
#app { display: grid; grid-template: "tabs tabs" auto "side main" 1fr / 264px minmax(0, 1fr); gap: 18px; margin-top: 10px }
main { grid-area: main }
aside { grid-area: side; align-self: start; padding: 12px 16px 16px }
aside, .panel, #results { background: var(--paper); border: 1px solid var(--line); border-radius: 10px }
figure { background: var(--paper); border-radius: 10px }
.padded, #results { padding: 14px 18px }
aside h2, .panel h2, #figures-title { margin: 0; padding: 0; border: 0; font-size: 17px }
#results > :first-child { margin-top: 0 }
.bar { display: flex; flex-wrap: wrap; align-items: center; gap: 8px }
aside .bar { justify-content: space-between }
.hint { margin: 2px 0 0; max-width: none; font-size: 13px; color: var(--soft) }
.problem { flex-basis: 100%; margin: 0; font-size: 13px; color: var(--bad) }

button, input, select { font: inherit; color: inherit; accent-color: var(--accent) }
button { min-height: 36px; padding: 0 14px; border: 1px solid var(--rim); border-radius: 7px; background: var(--paper); cursor: pointer; white-space: nowrap }
button:hover:enabled { background: var(--tint) }
button:disabled { opacity: .45; cursor: default }
button.strong { border-color: var(--accent); background: var(--accent); color: var(--paper); font-weight: 600 }
button.strong:hover:enabled { background: var(--accent); filter: brightness(.9) }
button.plain { padding: 0 6px; border: 0; color: var(--accent) }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px }
input:not([type=range], [type=checkbox]), select { height: 34px; padding: 0 8px; border: 1px solid var(--rim); border-radius: 7px; background: var(--paper); min-width: 0 }
[aria-invalid=true] { border-color: var(--bad) !important; background: var(--bad-tint) !important }
#tabs { grid-area: tabs; display: flex; gap: 4px; border-bottom: 1px solid var(--line) }
#tabs button { min-height: 42px; margin-bottom: -1px; padding: 0 18px; border: 0; border-bottom: 3px solid transparent; border-radius: 7px 7px 0 0; background: none; font-size: 16px; font-weight: 600; color: var(--soft) }
#tabs [aria-selected=true] { border-color: var(--accent); color: var(--ink) }
#tabs [data-count]:not([data-count=""])::after { content: attr(data-count); margin-left: 8px; padding: 1px 7px; border-radius: 10px; background: var(--accent); color: var(--paper); font-size: 12px }

.field { display: flex; flex-wrap: wrap; align-items: center; gap: 4px 8px; padding: 9px 0; border-top: 1px solid var(--line) }
.field label { flex: 1 1 80px; font-size: 14px; line-height: 1.25 }
.field.changed label { color: var(--accent) }
.field select, .field .words, .field [type=range] { width: 100%; margin: 0 }
.field [type=checkbox] { width: 20px; height: 20px }
.stepper { display: flex }
.stepper button { width: 28px; min-height: 34px; padding: 0; border-radius: 7px 0 0 7px; background: var(--page) }
.stepper button:last-child { border-radius: 0 7px 7px 0 }
.field .stepper input { position: relative; width: 64px; margin: 0 -1px; padding: 0 2px; border-radius: 0; text-align: center; appearance: textfield }
.stepper input::-webkit-inner-spin-button { display: none }
#controls { margin-top: 6px }
#pin { width: 100%; margin: 6px 0 4px }

#transport { padding: 10px 14px }
#play { min-width: 80px }
#skip { min-width: 132px }
#pace { display: flex; align-items: center; gap: 8px; margin-left: 8px; font-size: 13px; color: var(--soft); white-space: nowrap }
#speed { width: 120px }
#time { flex: 1 0 240px; text-align: right; font-variant-numeric: tabular-nums }
#clock { font-size: 21px; font-weight: 600; line-height: 1.2 }
#track { position: relative; height: 4px; background: var(--line) }
#track i { position: absolute; inset: 0; transform: scaleX(0); transform-origin: left; background: var(--rim) }
#track #elapsed { background: var(--accent); will-change: transform }
.panel .caveat { margin: 12px 14px; max-width: none }
.padded .caveat { margin: 12px 0 0 }
.halted :is(#floor, #key, #figures-part, #charts, #clock) { display: none }

#scenarios { margin: 10px 0 0; padding: 0; list-style: none }
#scenarios li { display: flex; flex-wrap: wrap; align-items: center; gap: 4px 10px; padding: 7px 0; border-top: 1px solid var(--line) }
#scenarios input { flex: 0 1 260px; font-weight: 600 }
.changes { flex: 1 1 160px; display: flex; flex-wrap: wrap; gap: 4px 6px; font-size: 13px; color: var(--soft) }
.changes span { padding: 2px 9px; border-radius: 12px; background: var(--accent-tint); color: var(--ink) }
#unpinned { margin-bottom: 8px; color: var(--doubt) }
#run-bar { padding-top: 10px; border-top: 1px solid var(--line) }
#run-options { display: flex; flex-wrap: wrap; gap: 6px 20px; margin-right: 12px }
#run-options .field { padding: 0; border: 0 }
#run-options label { flex: 1 0 auto }
#run { min-width: 90px }
#running { flex: 1 1 180px; display: flex; align-items: center; gap: 8px; font-size: 13px; white-space: nowrap }
#progress { flex: 1; min-width: 0; accent-color: var(--accent) }
#scenarios .baseline { width: 116px; text-align: right }
#scenarios .baseline:disabled { opacity: 1; color: var(--ink); font-weight: 600 }
#outcome { scroll-margin-top: 8px }
#stale, #stopped { margin: 14px 0 0; max-width: none }
#downloads { margin: 14px 0 }
#run-title { flex: 1 1 300px; color: var(--soft) }

@media (max-width: 860px) {
  body { padding: 16px 10px }
  #app { grid-template: "tabs" auto "main" auto "side" auto / minmax(0, 1fr); gap: 14px }
  #tabs button { flex: 1 }
  /* The settings come after the picture, and before what is long. */
  main, main > section { display: contents }
  #app { display: flex; flex-direction: column }
  aside { order: 1; align-self: stretch }
  #figures-part, #charts, #outcome { order: 2; margin: 0; min-width: 0 }
  button, .stepper button { min-height: 42px }
  .stepper button { width: 40px }
  input:not([type=range], [type=checkbox]), select { height: 42px; font-size: 16px }
  #transport button { flex: 1 0 auto; padding: 0 8px; min-width: 0 }
  #time { order: -1; flex-basis: 100%; text-align: left }
  #pace { flex-basis: 100%; min-width: 0; margin: 0 }
  #speed { flex: 1; width: 0 }
  #speed-text { min-width: 45%; text-align: right }
  #scenarios input, #run-options, #run-options .field { flex: 1 1 100%; margin: 0 }
  .changes { flex-basis: 120px }
  #run, #stop, #downloads button { flex: 1 }
  .padded { padding: 12px }
  /* Charts need the whole width to be read. */
  #results { margin: 0 -10px; padding: 12px 10px; border-width: 1px 0; border-radius: 0 }
  #results figure { border-radius: 0 }
  #scenarios .changes { flex-basis: 100% }
  #scenarios .baseline { width: auto; margin-right: auto }
  #run-title { flex-basis: 100% }
  #downloads button { padding: 0 6px }
}
@media print {
  body, #results { margin: 0; padding: 0; border: 0; background: none }
  #app { display: block }
  #tabs, #run-bar, #downloads button, #scenarios button, #pin, #reset, #transport button, #pace, footer { display: none }
  #app:has(#outcome:not([hidden])):has(#compare:not([hidden])) :is(aside, .padded) { display: none }
}
`;
