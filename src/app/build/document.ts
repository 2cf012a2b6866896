// The HTML of the app. Its script fills in whatever depends on the model's parameters.
import { createHash } from "node:crypto";
import { VERSION } from "../../experiment/version.ts";
import { type Content, Markup, markup } from "../../report/markup.ts";
import { PAGE_STYLE } from "../../report/page_style.ts";
import type { PageData } from "../worker/protocol.ts";
import { PICTURE_STYLE } from "./picture_style.ts";
import { APP_STYLE } from "./style.ts";

export interface DocumentParts {
  title: string;
  description?: string;
  script: string;
  pageData: PageData;
  dataNames: string[];
  licences: string;
  edition?: string;
}

export function appDocument(parts: DocumentParts): string {
  const { title, description, script, pageData, dataNames, licences, edition } = parts;
  // Without a "<", no text can end the element early.
  const json = new Markup(JSON.stringify(pageData).replaceAll("<", "\\u003c"));
  const body = markup`<header><h1>${title}</h1>${
    description && markup`<p id="description">${description}</p>`
  }</header>
<p id="needs-script" class="caveat">This page runs a simulation. Save the file, and open it in a web browser with JavaScript on.</p>
<p id="doubt" class="caveat" role="alert"></p>
<div id="app" hidden>
<div id="tabs" role="tablist" aria-label="View">
<button id="watch-tab" role="tab" aria-controls="watch">Watch</button>
<button id="compare-tab" role="tab" aria-controls="compare">Compare</button>
</div>
${SETTINGS}
<main>${WATCH}${COMPARE}</main>
</div>
<footer><details><summary>About this page</summary>
<p>Made with Tickless ${VERSION}. The simulation runs in your browser, and sends nothing anywhere.${
    dataNames.length > 0 && ` The page holds data from ${dataNames.join(", ")}.`
  }</p><pre tabindex="0" aria-label="Licences">${licences}</pre></details></footer>
<script id="page-data" type="application/json">${json}</script>`;
  return documentOf(title, body, [script], edition);
}

export function errorDocument(message: string, edition: string): string {
  const body = markup`<h1>The page could not be built</h1><pre role="alert">${message}</pre>
<p>Mend the model and save it, and this page will load again.</p>`;
  return documentOf("The page could not be built", body, [], edition);
}

/** A page that is served asks whether there is a newer one, even of a server that has been restarted. */
const reloader = (edition: string) =>
  `setTimeout(function look() {
  fetch("/", { method: "HEAD" }).then(({ headers }) => {
    if (headers.get("etag") === ${JSON.stringify(edition)}) setTimeout(look, 1000);
    else location.reload();
  }, () => setTimeout(look, 2000));
}, 1000);`;

function documentOf(title: string, body: Content, scripts: string[], edition?: string): string {
  const all = [...scripts, ...edition ? [reloader(edition)] : []]
    .map((script) => script.replace(/<(?=\/script|!--)/gi, "\\x3c").replaceAll("\r", ""));
  const hashes = all.map((script) =>
    `'sha256-${createHash("sha256").update(script).digest("base64")}'`
  );
  // Workers inherit this, and a model may use a package that compiles expressions.
  const policy = `default-src 'none'; script-src ${hashes.join(" ")} 'unsafe-eval'; ` +
    "worker-src blob:; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; " +
    `form-action 'none'${edition ? "; connect-src 'self'" : ""}`;
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${new Markup(policy)}">
<meta name="generator" content="Tickless ${VERSION}">
<meta name="tickless-app-version" content="1">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${new Markup(PAGE_STYLE + APP_STYLE + PICTURE_STYLE)}</style>
</head>
<body>
${body}
${all.map((script) => markup`<script>${new Markup(script)}</script>\n`)}</body>
</html>
`.text;
}

const SETTINGS = markup`<aside aria-labelledby="settings-title">
<div class="bar"><h2 id="settings-title">Settings</h2><button id="reset" class="plain">Reset</button></div>
<p id="address-problem" class="problem" role="alert"></p>
<div id="controls"></div>
<button id="pin" class="strong">Pin as a scenario</button>
<p id="pinned" class="hint" role="status"></p>
</aside>`;

const WATCH = markup`<section id="watch" role="tabpanel" aria-labelledby="watch-tab">
<div class="panel">
<div id="transport" class="bar">
<button id="play" class="strong">Pause</button>
<button id="restart">Restart</button>
<button id="skip">Skip to the end</button>
<label id="pace">Speed <input id="speed" type="range"><span id="speed-text" aria-hidden="true"></span></label>
<div id="time"><div id="clock" role="timer"></div><div id="phase" class="hint"></div></div>
</div>
<div id="track" aria-hidden="true"><i id="warm-up"></i><i id="elapsed"></i></div>
<p id="watch-message" class="caveat" role="alert"></p>
<div id="floor" tabindex="0" role="group" aria-label="The model at this moment"></div>
<ul id="key" aria-label="Key"></ul>
</div>
<div id="figures-part" hidden><h2 id="figures-title">This run so far</h2>
<p id="figures-note" class="hint"></p><p id="figures-doubts" class="caveat"></p><dl id="figures" class="tiles"></dl></div>
<div id="charts" class="cards"></div>
</section>`;

const COMPARE = markup`<section id="compare" role="tabpanel" aria-labelledby="compare-tab" hidden>
<div class="panel padded">
<h2>Scenarios</h2>
<p class="hint">Change the settings and pin them to add a scenario. Each is compared with the baseline, and meets the same luck.</p>
<ol id="scenarios"></ol>
<p id="unpinned" class="hint"></p>
<div id="run-bar" class="bar">
<div id="run-options"></div>
<button id="run" class="strong">Run</button>
<button id="stop" disabled>Stop</button>
<div id="running" hidden><progress id="progress" aria-label="Replications finished"></progress><span id="progress-text"></span></div>
</div>
<p id="compare-message" class="caveat" role="alert"></p>
</div>
<div id="outcome" hidden>
<p id="stale" class="caveat"></p>
<p id="stopped" class="caveat" role="status"></p>
<div id="downloads" class="bar"><span id="run-title" role="status"></span></div>
<p id="file-caveat" class="hint"></p>
<div id="results"></div>
</div>
</section>`;
