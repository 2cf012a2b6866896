/** What a reader sees of some HTML: no tags, and nothing that is folded away. */
export function textOf(html) {
  return html.replace(/<(style|details|title)>[^]*?<\/\1>/g, "").replace(/<\/?(strong|em)>/g, "")
    .replace(/<[^>]*>/g, " ").replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))
    .replace(/\s+/g, " ").trim();
}

export const answerIn = (html) => textOf(/<div class="answer">[^]*?<\/div>/.exec(html)[0]);

/** The chart whose caption begins so. */
export function figureIn(html, caption) {
  return html.match(/<figure>[^]*?<\/figure>/g).find((each) => textOf(each).startsWith(caption));
}

export const rowsIn = (html) => html.match(/<tr><th scope="row">.*<\/tr>/g).map(textOf);
