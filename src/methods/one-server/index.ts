import type { Method } from "../method.js";

export const oneServerMethods: readonly Method[] = [];
