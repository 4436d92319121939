import "./platform.js";

export * from "../index.js";
export { fromFile, toFile } from "./files.js";
export { loadSchema } from "./load-schema.js";
