// To run this page: npm run example:browser
import { inferSchema, Processor } from "tabprep";

const MAX_ERRORS = 200;
const SAMPLE = `name;email;age
Ada; ADA@example.com ;36
Bo;bo@;41
;cy@example.com;29
Di;di@example.com;212
Eve;ada@example.com;forty
Flo;flo@example.com;
`;

const $ = (id) => document.getElementById(id);
let file;
let running;

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function say(state, text) {
  document.body.dataset.state = state;
  $("verdict").textContent = text;
  $("report").hidden = state !== "passed" && state !== "failed";
}

function show(report) {
  const { name, format, compression, encoding, sheet } = report.input;
  $("input").textContent = [name, format, compression, encoding, sheet].filter(Boolean).join(" · ");
  for (const count of ["rowCount", "validRowCount", "errorCount", "warningCount"]) {
    $(count).textContent = report[count].toLocaleString();
  }
  $("notices").replaceChildren(...report.notices.map(({ message }) => element("li", message)));
  const rows = [...report.errors, ...report.warnings].map(({ line, column, value, message }) =>
    element("tr", ...[line, column ?? "", value, message].map((cell) => element("td", cell))),
  );
  $("errors").replaceChildren(...rows);
  const unlisted = report.errorCount + report.warningCount - rows.length;
  $("more").textContent = unlisted > 0 ? `And ${unlisted.toLocaleString()} more.` : "";
  say(report.ok ? "passed" : "failed", report.verdict);
}

async function check({ infer = false } = {}) {
  if (!file) return;
  running?.abort();
  running = new AbortController();
  const { signal } = running;
  const onProgress = ({ rows }) => say("busy", `Checked ${rows.toLocaleString()} rows…`);
  say("busy", `Reading ${file.name}…`);
  try {
    if (infer) $("schema").value = JSON.stringify(await inferSchema(file, { signal }), null, 2);
    const processor = new Processor(JSON.parse($("schema").value));
    show(await processor.check(file, { signal, onProgress, maxErrors: MAX_ERRORS }));
  } catch (error) {
    if (signal.aborted) return;
    say("stopped", error instanceof SyntaxError ? `The schema is not JSON: ${error.message}` : error.message);
  }
}

function choose(chosen) {
  if (!chosen) return;
  file = chosen;
  // So that the same file can be chosen again, once it is mended.
  $("file").value = "";
  $("infer").disabled = false;
  check();
}

$("file").addEventListener("change", ({ target }) => choose(target.files[0]));
$("sample").addEventListener("click", () => choose(new File([SAMPLE], "sample.csv")));
$("infer").addEventListener("click", () => check({ infer: true }));
$("schema").addEventListener("input", () => check());
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  event.preventDefault();
  choose(event.dataTransfer.files[0]);
});
