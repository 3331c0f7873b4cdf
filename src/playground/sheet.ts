import type { Input, Setting } from "./protocol.js";

/** What the page has open: the contents of a draft or a link. */
export interface Sheet extends Input {
  /** A file name without its extension. */
  readonly name: string;
}

function isSetting(value: Partial<Setting> | null): value is Setting {
  return (
    typeof value?.name === "string" &&
    typeof value.written === "number" &&
    ["number", "string"].includes(typeof value.value)
  );
}

/** Takes what is usable from data that was stored or sent. */
export function asSheet(data: unknown): Sheet | undefined {
  const { name, source, settings, method } = (data ?? {}) as Record<string, unknown>;
  if (typeof source !== "string") return undefined;
  return {
    name: (typeof name === "string" && name.slice(0, 100)) || "network",
    source,
    settings: Array.isArray(settings) ? settings.filter(isSetting).slice(0, 100) : [],
    method: typeof method === "string" ? method : undefined,
  };
}
