import { type Content, Markup, markup } from "./markup.ts";
import { PAGE_STYLE } from "./page_style.ts";

/** A whole page, with no script and no network. */
export function page(title: string, tickless: string, body: Content): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="generator" content="Tickless ${tickless}">
<meta name="tickless-report-version" content="1">
<title>${title}</title>
<style>${new Markup(PAGE_STYLE)}</style>
</head>
<body>
<h1>${title}</h1>
${body}
</body>
</html>
`.text;
}
