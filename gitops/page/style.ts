import { COLUMN_CLASSES } from "./chart";

/** The widths in pixels that a column's labels need. */
const [AMOUNT_WIDTH, MONTH_WIDTH] = [40, 24];

const crowdedCharts = COLUMN_CLASSES.map(
  (columns) => `
@container (width < ${columns * AMOUNT_WIDTH}px) { .columns-${columns} .amount { display: none } }
@container (width < ${columns * MONTH_WIDTH}px) { .columns-${columns} :is(.nth-1, .nth-3) { display: none } }
@container (width < ${(columns * MONTH_WIDTH) / 2}px) { .columns-${columns} .nth-2 { display: none } }`,
).join("");

const BASE = /* CSS */ `
:root { color-scheme: light; --ink: #17202c; --quiet: #566171; --line: #dce1e8; --edge: #7d8897; --ground: #f5f6f8;
  --accent: #1f4e8c; --tint: #edf3fb; --urgent: #8f2d0c; --urgent-tint: #fdf0e8 }
* { box-sizing: border-box }
[hidden] { display: none !important }
body { max-width: 1180px; margin: 0 auto; padding: 36px 28px 72px; background: var(--ground); color: var(--ink);
  font: 14px/1.45 -apple-system, BlinkMacSystemFont, "Segoe UI", Roboto, Arial, sans-serif;
  font-variant-numeric: tabular-nums; overflow-wrap: anywhere }
h1, h2, h3, p, dl, dd, ul { margin: 0 }
h1 { margin: 2px 0 4px; font-size: 30px; line-height: 1.2; letter-spacing: -0.015em }
h2 { margin-bottom: 10px; font-size: 18px }
h3 { font-size: 14px }
a { color: var(--accent); text-underline-offset: 2px }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px }
section { margin-top: 32px; scroll-margin-top: 12px }
dt, .intro, .aside, .about, .more, .who span, .legend, .remedy, del { color: var(--quiet) }
dl div { display: flex; justify-content: space-between; gap: 20px }
dt { white-space: nowrap }
dd, .num { text-align: right }
ins { font-weight: 600; text-decoration: none }
pre { white-space: pre-wrap }
.remedy { display: block }
.intro { margin: -8px 0 12px }
.warning { margin: 12px 0; padding: 10px 14px; border-left: 4px solid var(--urgent); background: var(--urgent-tint) }
.who > * { display: block; font-weight: 600 }
.who span { font-size: 13px; font-weight: 400 }
.badge { display: inline-block; padding: 1px 9px; border: 1px solid var(--line); border-radius: 12px; background: #fff;
  color: var(--ink); font-size: 12px; text-decoration: none }
.badge.urgent { border-color: #dfa88c; background: var(--urgent-tint); color: var(--urgent); font-weight: 600 }
.badge.urgent::before { content: "! "; font-weight: 800 }
table { width: 100%; border-collapse: collapse }
th, td { padding: 5px 10px; border-top: 1px solid var(--line); font-weight: 400; text-align: left; vertical-align: top }
thead th, .head, label { border: 0; color: var(--quiet); font-size: 12px; font-weight: 600 }
`;

const SUMMARY = /* CSS */ `
header { display: flex; justify-content: space-between; align-items: start; gap: 12px 40px; padding-bottom: 22px;
  border-bottom: 2px solid var(--ink) }
header dl { flex: none; max-width: 340px; font-size: 13px; line-height: 1.7 }
header nav { display: flex; flex-wrap: wrap; gap: 6px; margin-top: 14px }
header .badge { padding: 3px 11px; border-radius: 14px; font-size: 13px }
header .badge b { margin-left: 3px }
header .badge:hover { text-decoration: underline }
.eyebrow { color: var(--accent); font-weight: 600 }
.card, .panel, .group, .list { border: 1px solid var(--line); border-radius: 8px; background: #fff }
.cards { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(250px, 100%), 1fr)); gap: 14px }
.card { padding: 14px 18px }
.card:only-child { max-width: 555px }
.card p { margin-bottom: 8px; padding-bottom: 8px; border-bottom: 1px solid var(--line); color: var(--quiet) }
.card strong { margin-right: 4px; color: var(--ink); font-size: 26px; letter-spacing: -0.015em }
.card dl { line-height: 1.65 }
.panels { display: flex; flex-wrap: wrap; gap: 14px }
.panel { flex: 1 1 400px; min-width: 0; padding: 14px 18px }
.panel:has(.columns-12, .columns-18, .columns-24, .columns-36) { flex-basis: 100% }
.panel-head, .legend { display: flex; justify-content: space-between; gap: 14px }
.legend, .aside, .figures, .more { font-size: 13px }
.legend i { display: inline-block; width: 11px; height: 11px; margin-right: 5px; vertical-align: -1px }
.before { border: 1px solid var(--edge); background: #e9ecf0; fill: #e9ecf0; stroke: var(--edge) }
.after { background: var(--accent); fill: var(--accent) }
.chart { margin: 4px 0 2px 42px; container-type: inline-size }
svg { display: block; overflow: visible; font-size: 11px; fill: var(--quiet); text-anchor: middle }
svg :is(rect, line) { shape-rendering: crispEdges }
.grid { stroke: #e8ebf0 }
.axis { stroke: var(--edge) }
.tick { text-anchor: end }
.year, .value { fill: var(--ink); font-weight: 600 }
.value { paint-order: stroke; stroke: #fff; stroke-width: 3px }
summary { cursor: pointer }
.figures { margin-top: 4px; overflow-x: auto; overflow-wrap: normal }
.figures summary { color: var(--accent); outline-offset: -2px }
.months :is(th, td):first-child { padding-left: 0; white-space: nowrap }
.months :is(th, td):last-child { padding-right: 0 }
.month + .apart > * { border-top-color: var(--edge) }
.group { display: grid; grid-template-columns: 200px 1fr; gap: 0 16px; margin-top: 8px; padding: 3px 18px 3px 15px;
  border-left: 4px solid var(--edge); scroll-margin-top: 12px }
.group.urgent { border-left-color: var(--urgent) }
.group h3 { padding-top: 9px }
.group.urgent h3 { color: var(--urgent) }
.group.urgent h3::before { content: "! " }
.group h3 span { display: block; color: var(--quiet); font-size: 13px; font-weight: 400 }
.group ul { padding: 0; list-style: none }
.group li { display: grid; grid-template-columns: minmax(0, 1fr) minmax(0, 2.4fr); gap: 0 16px; padding: 9px 0 }
.group li + li, .more { border-top: 1px solid var(--line) }
.more { padding: 8px 0 }
`;

const LIST = /* CSS */ `
body:not(.scripted) :is(#controls, .toolbar, .more a) { display: none }
#controls { display: flex; flex-wrap: wrap; gap: 10px }
#controls div { flex: 1 1 110px; min-width: 0 }
#controls .search { flex: 3 1 260px }
#controls :is(label, input, select) { display: block; width: 100% }
input, select, button { height: 34px; padding: 0 10px; border: 1px solid var(--edge); border-radius: 6px; background: #fff;
  color: inherit; font: inherit }
button { cursor: pointer; white-space: nowrap }
button:disabled { opacity: 0.45; cursor: default }
.toolbar, #pager { display: flex; flex-wrap: wrap; justify-content: end; align-items: center; gap: 8px; margin: 10px 0 }
#status { margin-right: auto; color: var(--quiet) }
.head, .list summary { position: relative; display: grid; align-items: center; gap: 4px 14px; padding: 9px 18px 9px 36px;
  grid-template-columns: minmax(0, 2.2fr) minmax(0, 2fr) repeat(2, minmax(0, 1.1fr)) minmax(0, 1.4fr) }
.list details { border-top: 1px solid var(--line); scroll-margin-top: 12px }
.list summary { list-style: none; outline-offset: -2px }
.list summary::-webkit-details-marker { display: none }
.list summary:hover { background: var(--tint) }
.list summary::before { content: ""; position: absolute; top: 16px; left: 15px; width: 7px; height: 7px;
  border: solid var(--quiet); border-width: 0 2px 2px 0; rotate: -45deg }
.list [open] > summary::before { top: 14px; rotate: 45deg }
.list summary .num span { display: block }
.list summary i { position: absolute; clip-path: inset(50%); width: 1px; overflow: hidden; white-space: nowrap; font-style: normal }
.badges { display: flex; flex-wrap: wrap; gap: 4px }
.body { padding: 0 18px 16px 36px; font-size: 13px }
@media screen { .list details:nth-child(n + 11) .body { content-visibility: auto; contain-intrinsic-size: auto 400px } }
.body > * + * { margin-top: 6px }
.concerns { padding-left: 18px }
.fields { padding: 2px 0 }
.items { table-layout: fixed }
.items th:nth-child(1) { width: 14% }
.items th:is(:nth-child(2), :nth-child(3)) { width: 26% }
.items td:nth-child(3) { text-align: right }
.items :is(th, td):nth-child(4) { padding-left: 28px }
.items :is(del, ins) { display: inline-block }
.changed { background: var(--tint) }
.changed td:first-child { box-shadow: inset 3px 0 var(--accent); font-weight: 600 }
`;

const NARROW = /* CSS */ `
@media screen and (width < 820px) {
  body { padding: 20px 14px 48px }
  h1 { font-size: 24px }
  header { flex-direction: column; align-items: stretch }
  header dl { max-width: none }
  .group, .group li { grid-template-columns: minmax(0, 1fr) }
  .panel { padding: 12px }
  .group h3 span { display: inline; margin-left: 6px }
  .head { display: none }
  .list details:first-child { border-top: 0 }
  .list summary { grid-template-columns: repeat(3, auto); align-items: start; padding-right: 12px }
  .list summary :is(.who, .badges) { grid-column: 1 / -1 }
  .list summary .num { text-align: left }
  .list summary .num:last-child { text-align: right }
  .list summary i { position: static; display: block; width: auto; clip-path: none; color: var(--quiet); font-size: 12px }
  .body { padding: 0 12px 14px }
  .items thead { display: none }
  .items tr { display: grid; grid-template-columns: 5fr 6fr 7fr; border-top: 1px solid var(--line) }
  .items td { padding: 4px 6px; border: 0 }
  .items td:nth-child(4) { grid-column: 2 / -1; padding: 0 6px 4px }
  .items td:first-child { grid-row: span 2 }
  .items td:empty { display: none }
}
`;

const PRINT = /* CSS */ `
@page { margin: 14mm 12mm 16mm;
  @bottom-right { content: "Page " counter(page) " of " counter(pages); font: 9px sans-serif; color: #566171 } }
@media print {
  body { max-width: none; padding: 0; background: none; zoom: 0.72; print-color-adjust: exact; -webkit-print-color-adjust: exact }
  a { color: inherit; text-decoration: none }
  #controls, button, #pager, .more a, .figures summary, .list summary::before { display: none }
  h2, .intro, .toolbar, .head, .list summary, .about { break-after: avoid }
  .card, .figure, .group, .panel, .list details, tr { break-inside: avoid }
  .panels { display: block }
  .panel { display: grid; grid-template-columns: minmax(0, 3fr) minmax(0, 2fr); gap: 24px; margin-bottom: 12px }
  .figures { overflow: visible }
  .months :is(th, td), .items td { padding-block: 2px }
  .list { border: 0 }
  .head, .list summary, .body { padding-inline: 0 }
}
`;

export const STYLE = [BASE, SUMMARY, LIST, NARROW, PRINT, crowdedCharts].join("");
