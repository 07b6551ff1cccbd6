export { outlineOfC } from "../c/outline.js";
