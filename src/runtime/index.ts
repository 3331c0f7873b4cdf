// Everything that generated code may call. Standalone modules get these declarations pasted in by name,
// so top-level names are unique across this folder, and nothing here imports from outside it.
export * from "./special.js";
export * from "./geometric-sum.js";
export * from "./cut-sum.js";
export { minimiseMany } from "./solver/many.js";
export { routineSlopes } from "./solver/slopes.js";
export { minimiseSwitches } from "./solver/switches.js";
export { sharedMethods } from "./solver/program.js";
export * from "./laws/index.js";
export * from "./curves/index.js";
export * from "./queue/index.js";
export * from "./propagation/index.js";
