/** What lies outside the main bundle. The launcher hands it in, since a cached script cannot `import()`. */
export interface Parts {
  readonly version: string;
  readonly workerPath: string;
  readonly playgroundPath: string;
  pool(): Promise<typeof import("tinypool")>;
  svg(): Promise<typeof import("./svg.js")>;
}
