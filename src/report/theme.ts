// The colours of every page, for a light screen or paper, and for a dark screen.

/** Each is a CSS variable. */
const VARIABLES: Record<string, [light: string, dark: string]> = {
  paper: ["#fff", "#1a2027"],
  page: ["#f5f7f9", "#11161b"],
  tint: ["#f3f5f7", "#232b34"],
  line: ["#dde2e7", "#333d48"],
  rim: ["#b9c2cb", "#4d5864"],
  edge: ["#8a949e", "#6f7b87"],
  ink: ["#1d262e", "#e8ecf0"],
  soft: ["#4b5660", "#b0bac4"],
  accent: ["#00659e", "#6cb8ea"],
  "accent-tint": ["#e8f2f9", "#1b3346"],
  good: ["#00694d", "#5fd3ab"],
  "good-tint": ["#e6f4ee", "#17352c"],
  bad: ["#b3261e", "#ff968c"],
  "bad-tint": ["#fdf1f0", "#402322"],
  doubt: ["#9a4400", "#ffb066"],
  "doubt-tint": ["#fdf3ec", "#3a2a1b"],
};

/** A chart is an SVG document with light colours of its own. A dark page swaps them for these. */
const CHART_COLOURS = {
  "#fff": "var(--paper)",
  "#000": "var(--ink)",
  "#39434d": "#c9d1d9",
  "#333333": "#d5d5d5",
  "#e3e7eb": "#2d3640",
  "#e9ecef": "#29313a",
  "#d5d9de": "#48525d",
  "#c3ccd5": "#56616d",
  "#a9b2bb": "#6f7b87",
  "#9a4400": "var(--doubt)",
  "#0072b2": "#4aa8e4",
  "#d55e00": "#f5873a",
  "#009e73": "#2fc598",
};

function variables(scheme: 0 | 1): string {
  return Object.entries(VARIABLES).map(([name, pair]) => `--${name}: ${pair[scheme]}`).join("; ");
}

const swaps = Object.entries(CHART_COLOURS).flatMap(([light, dark]) =>
  ["fill", "stroke"].map((paint) => `[${paint}="${light}"] { ${paint}: ${dark} }`)
);

export const THEME_STYLE = `
:root { ${variables(0)} }
@media screen and (prefers-color-scheme: dark) {
  :root { color-scheme: dark; ${variables(1)} }
  ${swaps.join(" ")}
}`;
