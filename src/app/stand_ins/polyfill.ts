// In a page, this takes the place of data/calendar/polyfill.ts. A model that needs Temporal gets a
// global one, and the others are spared its size.
export const polyfill = undefined;
