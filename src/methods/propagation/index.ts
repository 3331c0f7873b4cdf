import type { Method } from "../method.js";
import { propagation } from "./propagation.js";

export const propagationMethods: readonly Method[] = [propagation];
