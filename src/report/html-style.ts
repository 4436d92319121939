/** The style sheet of the HTML report. Paper is always light. */
export const STYLE = `
:root {
  --page: #f7f8fa; --panel: #fff; --text: #1c2128; --quiet: #5d6673; --rule: #e1e4e9;
  --error: #b9261c; --error-tint: #fdefed; --warning: #8f5c00; --passed: #17733a; --hint: #1f5fb0;
  --error-bar: #dd5a4f; --warning-bar: #e3ac3d;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    --page: #111418; --panel: #191d23; --text: #e4e8ed; --quiet: #99a3b0; --rule: #2c323b;
    --error: #ff9388; --error-tint: #382122; --warning: #e8b85a; --passed: #62cf8a; --hint: #8ab8f5;
  }
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--text); font: 15px/1.45 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; }
main { max-width: 1120px; margin: auto; padding: 36px 32px 28px; overflow-wrap: anywhere; }
article + article, .overall + article { margin-top: 28px; padding-top: 28px; border-top: 1px solid var(--rule); }
header { display: flex; flex-wrap: wrap; align-items: center; gap: 4px 14px; margin-bottom: 6px; }
footer { margin-top: 24px; }
h1, .overall { margin: 0; font-size: 26px; font-weight: 700; letter-spacing: -0.01em; }
h2 { margin: 28px 0 10px; font-size: 16px; }
p { margin: 2px 0; }
bdi { white-space: pre-wrap; }
ul { margin: 0; padding: 0; list-style: none; }
kbd { margin: 0 1px; padding: 0 3px; border: 1px solid; border-radius: 3px; font: 11px ui-monospace, monospace; white-space: nowrap; }
.verdict { font-size: 18px; }
.quiet { color: var(--quiet); font-size: 13px; }
.error { color: var(--error); fill: var(--error-bar); }
.warning { color: var(--warning); fill: var(--warning-bar); }
.passed { color: var(--passed); }
.hint { color: var(--hint); font-size: 13px; }
.badge { padding: 2px 12px; border: 1.5px solid; border-radius: 99px; font-size: 13px; font-weight: 700; }
.panel { border: 1px solid var(--rule); border-radius: 8px; background: var(--panel); font-size: 14px; }
.panel + p { margin-top: 8px; }
.column { display: grid; grid-template-columns: 16% 20% 5em 1fr; align-items: baseline; gap: 2px 14px; padding: 9px 16px; }
.column + .column { border-top: 1px solid var(--rule); }
.column svg { width: 100%; }
.column li + li { margin-top: 4px; }
.column .quiet { display: inline-block; }
.column li > bdi { margin-right: 4px; }
.count { font-variant-numeric: tabular-nums; white-space: nowrap; }
.notices { padding-left: 20px; list-style: disc; font-size: 14px; }
.rows { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; }
th, td { max-width: 20em; padding: 8px 12px; text-align: left; vertical-align: top; overflow-wrap: break-word; }
th { color: var(--quiet); font-size: 13px; }
th:first-child { padding-left: 16px; }
tbody { border-top: 1px solid var(--rule); }
tbody th { width: 1%; font-size: inherit; font-weight: 400; white-space: nowrap; }
.bad { min-width: 9em; overflow-wrap: anywhere; background: var(--error-tint); }
mark { background: none; color: var(--error); font-weight: 700; }
mark i { font-weight: 400; }
.why { font-size: 12px; line-height: 1.35; }
@media screen and (max-width: 760px) {
  main { padding: 22px 14px; }
  h1, .overall { font-size: 22px; }
  .column { grid-template-columns: 1fr 40% 4em; }
  .column ul { grid-column: 1 / -1; }
  .count { text-align: right; }
  table, tbody, tr, td, tbody th { display: block; max-width: none; }
  thead, td:empty { display: none; }
  tbody { padding: 8px 0; }
  tbody:first-of-type { border: 0; }
  tbody th { width: auto; padding: 2px 16px; color: inherit; font-weight: 700; }
  tbody th::before { content: "Line "; }
  td { padding: 3px 16px; }
  td[data-column] { display: flow-root; padding-left: 124px; }
  td[data-column]::before { content: attr(data-column); float: left; width: 100px; margin-left: -108px; color: var(--quiet); }
}
@media print {
  :root { color-scheme: light; }
  body { background: #fff; print-color-adjust: exact; }
  main { max-width: none; padding: 0; }
  h2 { break-after: avoid; }
  tbody, .column { break-inside: avoid; }
  .rows { overflow: visible; }
  table, thead th, .why { font-size: 10px; }
  th, td, .bad { min-width: 5em; padding: 4px 6px; overflow-wrap: anywhere; }
  th:first-child { padding-left: 8px; white-space: nowrap; }
}
`;
