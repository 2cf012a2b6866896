/** Of the picture under Watch, its key, and the figures and charts below it. */
export const PICTURE_STYLE = `
#floor { --stock: #4a9c86; --busy: #3f8fc0; display: grid; align-items: center; min-height: 230px; padding: 8px 0; overflow-x: auto }
#clock { white-space: nowrap }
#floor > div { position: relative; width: 100%; margin: auto }
#floor > p { padding: 18px; text-align: center }
#floor text { font-size: 12.5px; fill: var(--soft); font-variant-numeric: tabular-nums }
.travellers { position: absolute; inset: 0; pointer-events: none; will-change: transform; stroke: var(--paper) }
.flow { fill: none; stroke: var(--edge); stroke-width: 1.2; marker-end: url(#arrow) }
.flow.lost { stroke-dasharray: 4 3 }
#arrow path { fill: var(--edge) }
#hatch path { stroke: var(--edge) }
.group { fill: var(--tint); stroke: var(--line) }
.terminal rect { fill: var(--line) }
.spot rect { fill: var(--paper); stroke: var(--edge) }
.terminal text, .spot text { text-anchor: middle }
.frame { fill: var(--paper); stroke: var(--edge) }
:is(.store, .container, .belt) .frame { stroke: var(--stock) }
:is(.activity, .level, .queue, .shut) .frame { fill: var(--tint) }
.shut .frame { stroke-dasharray: 5 3 }
.broken .frame { stroke: var(--bad) }
.unseen { opacity: .5 }
#floor .name { font-size: 13.5px; font-weight: 600; fill: var(--ink) }
#floor .note, #floor .waiting { text-anchor: end; font-weight: 600 }
#floor .broken .note { fill: var(--bad) }
#floor .level:not(.unseen) .status { font-size: 17px; font-weight: 600; fill: var(--ink) }
#floor .state .status { fill: var(--ink); font-weight: 600; transform: translateX(6px) }
#floor .state .waiting { transform: translateX(-4px) }
.rule { stroke: var(--line) }
path.free { fill: var(--tint); stroke: var(--edge); stroke-width: .7 }
path.closed { fill: url(#hatch); stroke: var(--line) }
path.down { fill: var(--bad-tint); stroke: var(--bad); stroke-width: 1.2 }
path.filled { fill: var(--busy) }
:is(.store, .container, .belt) path.filled { fill: var(--stock) }
path.vessel { fill: none; stroke: var(--edge); stroke-width: 1.5 }
path.vehicle { fill: var(--paper); stroke: var(--accent); stroke-width: 2; stroke-linejoin: round }
path.idle { fill: var(--tint); stroke: var(--edge); stroke-width: 1.2 }
path.handling { fill: #e69f00 }
path.loaded, path.other { fill: var(--accent) }
#key { display: flex; flex-wrap: wrap; gap: 2px 16px; margin: 0; padding: 8px 14px; border-top: 1px solid var(--line); list-style: none; font-size: 13px; color: var(--soft) }
#key li { display: flex; align-items: center; gap: 6px }
#key svg { flex: none; width: 18px; height: 14px }
#key .filled { fill: #4a9c86 }
@media (min-width: 861px) { #figures-part { margin-top: 18px } }
#figures-doubts { margin: 8px 0 0 }
#figures { margin: 8px 0 0; grid-template-columns: repeat(auto-fit, minmax(min(170px, 45%), 1fr)); font-variant-numeric: tabular-nums }
#figures div { border: 1px solid var(--line); border-radius: 10px; background: var(--paper) }
#figures dt { font-size: 13px; color: var(--soft) }
#figures small { font-size: 12px }
#charts { grid-template-columns: repeat(auto-fill, minmax(min(330px, 100%), 1fr)) }
#charts svg { max-width: 520px; margin: auto }
`;
