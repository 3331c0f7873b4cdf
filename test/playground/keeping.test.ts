import fc from "fast-check";
import { expect, test } from "vitest";
import { Drafts } from "../../src/playground/drafts.js";
import { fragmentOf, sheetOf } from "../../src/playground/link.js";

const sheet = (source) => ({ name: "a", source, settings: [{ name: "__proto__", value: "1 ms", written: 2 }] });

test("a link gives back what it was made from", async () => {
  const roundTrip = fc.asyncProperty(fc.string({ unit: "binary" }), async (source) => {
    const fragment = await fragmentOf(sheet(source));
    expect(fragment).toMatch(/^#snc=[\w-]+$/);
    expect(await sheetOf(fragment)).toEqual(sheet(source));
  });
  await fc.assert(roundTrip, { seed: 1, numRuns: 30 });
});

test("a link that is cut short, holds something else or unpacks past the limit gives nothing", async () => {
  const cut = (await fragmentOf(sheet("param a = 1"))).slice(0, -4);
  const large = await fragmentOf(sheet(" ".repeat(2 ** 24)));
  for (const fragment of [cut, "#snc=%", await fragmentOf({ source: 1 }), large])
    expect(await sheetOf(fragment)).toBeUndefined();
});

function storage() {
  const map = new Map();
  const store = {
    get length() {
      return map.size;
    },
    key: (k) => [...map.keys()][k],
    getItem: (key) => map.get(key) ?? null,
    setItem: (key, value) => map.set(key, value),
    removeItem: (key) => map.delete(key),
  };
  return () => store;
}

test("a tab's edits replace its draft, but never another tab's", () => {
  const shared = storage();
  const [one, two] = [new Drafts(shared, storage()), new Drafts(shared, storage())];
  const key = one.keep(sheet("first"), { sheet: sheet("example") }, 1);
  const seenByTwo = two.last();
  expect(one.keep(sheet("by one"), { sheet: sheet("first"), key }, 2)).toBe(key);
  two.keep(sheet("by two"), seenByTwo, 3);
  expect(one.list().map((draft) => draft.sheet.source)).toEqual(["by two", "by one"]);
});

test("storage that is forbidden or damaged is as good as empty", () => {
  const forbidden = () => {
    throw new Error("denied");
  };
  const drafts = new Drafts(forbidden, forbidden);
  expect([drafts.last(), drafts.keep(sheet("a"), { sheet: sheet("") }, 1)]).toEqual([undefined, undefined]);
  const damaged = storage();
  damaged().setItem("sncc.draft.1", "{");
  expect(new Drafts(damaged, damaged).list()).toEqual([]);
});
