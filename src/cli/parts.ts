/** What lies outside the main bundle. The launcher hands it in, since a cached script cannot `import()`. */
export interface Parts {
  readonly version: string;
}
