export { propagatedLogTail, propagatedQuantile, propagationTable } from "./table.js";
export { randomAmount, steadyAmount, treeFlow, treeServer } from "./tree.js";
