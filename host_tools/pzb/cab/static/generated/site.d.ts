/** What the export puts before the text of offline.js. */
declare global {
  const SITE: { version: string; files: Record<string, string> };
}
export {};
