/** The value that each field type gives in a record. */
export interface FieldValues {
  string: string;
  int: number;
  bigint: bigint;
  float: number;
  /** Exact, so a string. */
  decimal: string;
  boolean: boolean;
  date: Date;
  datetime: Date;
  json: unknown;
}

export type FieldType = keyof FieldValues;

export const FIELD_TYPES: readonly FieldType[] = [
  "string",
  "int",
  "bigint",
  "float",
  "decimal",
  "boolean",
  "date",
  "datetime",
  "json",
];

export function isNumberType(type: FieldType | undefined): boolean {
  return type === "int" || type === "bigint" || type === "float" || type === "decimal";
}

export function isDateType(type: FieldType | undefined): boolean {
  return type === "date" || type === "datetime";
}
