// Each edited sheet has a key of its own in the browser's storage, so opening another one overwrites nothing.
import { asSheet } from "./sheet.js";
import type { Sheet } from "./sheet.js";

const DRAFT = "sncc.draft.";
const OPEN = "sncc.open";

export interface Draft {
  readonly key: string;
  readonly sheet: Sheet;
  readonly savedAt: number;
}

/** A sheet, and the draft that it is kept as if it has been edited. */
export interface Opened {
  readonly sheet: Sheet;
  readonly key?: string;
}

/** Storage may be full or forbidden, and then even naming it throws. */
export function attempt<Value>(action: () => Value): Value | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export class Drafts {
  /** `shared` outlives the page and is seen by all its tabs; `own` belongs to this tab. */
  constructor(
    private readonly shared: () => Storage,
    private readonly own: () => Storage,
  ) {}

  /** The newest first. */
  list(): Draft[] {
    const count = attempt(() => this.shared().length) ?? 0;
    return Array.from({ length: count }, (_, k) => this.shared().key(k) ?? "")
      .flatMap((key) => (key.startsWith(DRAFT) && this.read(key)) || [])
      .sort((a, b) => b.savedAt - a.savedAt);
  }

  /** What this tab had open before a reload, or else the newest draft. */
  last(): Opened | undefined {
    const stored = attempt(() => JSON.parse(this.own().getItem(OPEN) ?? ""));
    const sheet = asSheet(stored?.sheet);
    return sheet ? { sheet, key: typeof stored.key === "string" ? stored.key : undefined } : this.list().at(0);
  }

  rememberOpen(opened: Opened): void {
    attempt(() => {
      // If the new one does not fit, a reload must not bring back an older one.
      this.own().removeItem(OPEN);
      this.own().setItem(OPEN, JSON.stringify(opened));
    });
  }

  /** Keeps `sheet` in place of `before`, or beside it if another tab has changed that draft. Gives no key on failure. */
  keep(sheet: Sheet, before: Opened, now: number): string | undefined {
    const isOurs = before.key !== undefined && this.read(before.key)?.sheet.source === before.sheet.source;
    const key = (isOurs && before.key) || DRAFT + crypto.getRandomValues(new Uint32Array(2)).join("-");
    return attempt(() => {
      this.shared().setItem(key, JSON.stringify({ sheet, savedAt: now }));
      return key;
    });
  }

  discard(key: string): void {
    attempt(() => this.shared().removeItem(key));
  }

  private read(key: string): Draft | undefined {
    const stored = attempt(() => JSON.parse(this.shared().getItem(key) ?? ""));
    const sheet = asSheet(stored?.sheet);
    return sheet && { key, sheet, savedAt: Number(stored.savedAt) || 0 };
  }
}
