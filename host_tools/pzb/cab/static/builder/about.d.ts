declare const about: {
  /** Each board's own unit. Track equipment has none. */
  boards: Record<string, string | null>;
  descriptions: Record<string, { de: string; en: string }>;
  units: Record<string, string>;
  /** The version in firmware.bin, if the export has one. */
  micropython: string | null;
  /** The Pico's 40 legs: a GP number, or a name. */
  header: (number | string)[];
  /** The build guide's drawing for "wire=pin". */
  drawings: Record<string, string>;
};
export default about;
