import { TicklessTypeError } from "../../checks/errors.ts";
import { show } from "../../checks/text.ts";
import { builtin, hasBuiltins } from "../../data/builtin.ts";
import { addNotices, collectNotices, type Notice } from "../../data/notices.ts";
import { explainLoadError } from "./load_errors.ts";
import type { Model } from "../model/model.ts";
import { useCompiler } from "../sources/compiler.ts";
import { definedAt, defineModel } from "./define_model.ts";

/** A path counts from the working directory, or in a browser from the page. */
export async function urlOf(file: string | URL): Promise<URL> {
  if (file instanceof URL || /^(file|https?):/.test(file)) return new URL(file);
  return hasBuiltins() ? (await builtin("url")).pathToFileURL(file) : new URL(file, location.href);
}

async function importModel(url: URL) {
  await useCompiler();
  const notices: Notice[] = [];
  const stopCollecting = collectNotices(notices);
  const { default: definition } = await import(
    /* @vite-ignore */ /* webpackIgnore: true */ url.href
  )
    .catch(async (error) => {
      for (const { text } of notices) console.warn(text);
      throw await explainLoadError(error, url);
    }).finally(stopCollecting);
  if (typeof definition?.setup === "function") addNotices(definition.setup, notices);
  return { definition };
}

/** Imports a model's file. True if that ran it, and false if it had run before or cannot be told. */
export async function loadsAfresh(url: URL): Promise<boolean> {
  const start = performance.now();
  return (definedAt.get((await importModel(url)).definition) ?? -1) > start;
}

export async function loadModel(url: URL): Promise<Model> {
  const { definition } = await importModel(url);
  if (typeof definition?.setup === "function") return defineModel(definition);
  throw new TicklessTypeError(
    `Cannot load ${show(url.href)}: it has no model, so add export default defineModel({ … })`,
  );
}
