import type { Method } from "../method.js";

export const worstCaseMethods: readonly Method[] = [];
