import fc from "fast-check";

/** The text with a few of its pieces dropped, doubled, or replaced by another piece or by one of `extra`. */
export function mutationsOf(text, extra) {
  const pieces = text.match(/[\w.]+|\s+|[^]/g);
  const edit = fc.tuple(fc.noBias(fc.nat(pieces.length - 1)), fc.constantFrom(...new Set(pieces), ...extra), fc.nat(3));
  return fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) => {
    const changed = [...pieces];
    for (const [at, other, kind] of edits) changed[at] = [other, other, "", changed[at] + other][kind];
    return changed.join("");
  });
}
