// The export makes this script and about.js. Only their types are kept here.

export { default } from "../generated/catalogue.js";
