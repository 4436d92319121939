import { corruptInput, InputError } from "../../core/errors.js";

export function damaged(problem: string, cause?: unknown): InputError {
  return corruptInput("parquet", problem, cause);
}

/** The error for a valid file that cannot be read. `feature` reads like "LZO compression". */
export function unsupported(feature: string, remedy: string): InputError {
  return new InputError("unsupported_format", `The parquet file uses ${feature}, which is not supported. ${remedy}.`);
}

/** Checks a size, count or offset that the file states. `name` reads like "a page's size". */
export function checkedCount(stated: unknown, name: string, most: number = Number.MAX_SAFE_INTEGER): number {
  const count = typeof stated === "bigint" ? Number(stated) : stated;
  if (typeof count === "number" && Number.isInteger(count) && count >= 0 && count <= most) return count;
  throw damaged(`${name} is impossible`);
}
