import "./platform.js";

export * from "../frame/index.js";
