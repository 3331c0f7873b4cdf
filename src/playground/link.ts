// A sheet in a URL's fragment, which a browser sends to no server.
import { LIMITS } from "../syntax/limits.js";
import { asSheet } from "./sheet.js";
import type { Sheet } from "./sheet.js";

const PREFIX = "#snc=";

export const isLink = (fragment: string): boolean => fragment.startsWith(PREFIX);

export async function fragmentOf(sheet: Sheet): Promise<string> {
  const packed = new Blob([JSON.stringify(sheet)]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Nothing for a link that is damaged, or that unpacks to more than a file may hold. */
export async function sheetOf(fragment: string): Promise<Sheet | undefined> {
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      if ((size += chunk.length) > LIMITS.source.most) controller.error(new RangeError("the link is too large"));
      else controller.enqueue(chunk);
    },
  });
  try {
    const binary = atob(fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/"));
    const packed = new Blob([Uint8Array.from(binary, (character) => character.charCodeAt(0))]).stream();
    return asSheet(
      await new Response(packed.pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit)).json(),
    );
  } catch {
    return undefined;
  }
}
