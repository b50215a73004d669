// The builder's German joins the catalogue only here, so that the cab alone need not load it.

import german from "../generated/catalogue.js";
import ours from "./german.js";

Object.assign(german, ours);

export * from "../common/language.js";
