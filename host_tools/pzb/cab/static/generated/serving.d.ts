declare const serving: {
  way: "server" | "class" | "watch" | "site";
  language?: "de" | "en" | null;
  /** A site's downloads, in bytes, by their address. */
  sizes?: Record<string, number>;
  /** What Pyodide would read from its lock file. */
  lock?: object;
};
export default serving;
