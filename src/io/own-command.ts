export { ownCommand } from "./installation.js";
