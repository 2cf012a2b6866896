import { show } from "../../checks/text.ts";
import { defineModel, type Model } from "./model.ts";

/** A path counts from the working directory. */
export async function urlOf(file: string | URL): Promise<URL> {
  if (file instanceof URL || /^(file|https?):/.test(file)) return new URL(file);
  return (await import("node:url")).pathToFileURL(file);
}

export async function loadModel(url: URL): Promise<Model> {
  const { default: definition } = await import(url.href);
  if (typeof definition?.setup === "function") return defineModel(definition);
  throw new TypeError(
    `Cannot load ${show(url.href)}: it has no model, so add export default defineModel({ … })`,
  );
}
