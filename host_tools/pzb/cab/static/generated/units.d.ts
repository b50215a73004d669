type Part = { element: Element; update(state): void };

/** Each unit's description, with the exports of its script in `units`. */
declare const units: Record<
  string,
  {
    title: string;
    pzb90: boolean;
    lzb: boolean;
    SWITCHES: string[];
    CABINET?: string[];
    speaks: boolean;
    panel(scene): Part;
    dial?(scene): Part;
  }
>;
export default units;
