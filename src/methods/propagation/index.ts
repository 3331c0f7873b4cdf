import type { Method } from "../method.js";

export const propagationMethods: readonly Method[] = [];
