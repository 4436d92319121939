export { DataFrame } from "./data-frame.js";
export type { ColumnSummary, GroupedFrame, JoinOptions, SortKey } from "./types.js";
