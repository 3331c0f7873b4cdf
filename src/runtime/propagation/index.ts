export { modulatedAmount, randomAmount, steadyAmount } from "./amounts.js";
export { propagatedLogTail, propagatedQuantile, propagationObstacle, propagationTable } from "./table.js";
export { treeFlow, treeServer } from "./tree.js";
