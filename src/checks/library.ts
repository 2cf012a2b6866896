/** The URL of the folder src/, or of a module there, given without its ending. A bundle has none. */
export function libraryUrl(module?: string): string | undefined {
  // Outside a `try`, esbuild warns of `import.meta` in a bundle that is no module.
  try {
    const [, folder, ending] = /^(.*\/)checks\/library(\.[jt]s)$/.exec(import.meta.url) ?? [];
    return folder && module ? folder + module + ending : folder;
  } catch {
    return undefined;
  }
}
