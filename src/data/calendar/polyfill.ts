// Deno has Temporal, and so fetches nothing here. In the npm package, scripts/build.js makes this
// module export temporal-polyfill. An import on demand would need a top-level await, which
// `require` and most formats of bundle cannot take.
export const polyfill: typeof Temporal | undefined = undefined;
