// serving/assets.py makes the scripts of this folder. Only their types are kept here.

/** The German of each text, by its English. */
declare const german: Record<string, string | [singular: string, plural: string]>;
export default german;
