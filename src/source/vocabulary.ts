export * from "./c/vocabulary.js";
export const COMPARISON = 16;
