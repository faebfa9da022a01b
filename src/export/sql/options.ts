import { oneOf, type SettingTable } from "../../features/settings.ts";
import type { Warning } from "../../model/errors.ts";

export const DIALECT_NAMES = ["sqlite", "duckdb", "postgres", "spark"] as const;

export interface SqlOptions {
  /** The engine that will run the query. By default "sqlite". */
  dialect?: (typeof DIALECT_NAMES)[number];
  /** The table or view to score, such as `risk.loans`. Put a part that holds a dot in double quotes. By default "loans". */
  table?: string;
  /**
   * For a table that was loaded as text. It is given a CREATE VIEW that converts the training file's spellings,
   * such as `10.65%`, and the query reads that view in place of the table.
   */
  onView?: (sql: string) => void;
  /** Told if the training file had such spellings. */
  onWarning?: (warning: Warning) => void;
}

export function sqlSettings(): SettingTable<Required<Pick<SqlOptions, "dialect" | "table">>> {
  return {
    dialect: { rule: oneOf(...DIALECT_NAMES), default: "sqlite", help: "the engine that will run the query" },
    table: {
      rule: { expected: "a name", accepts: (value) => typeof value === "string" },
      default: "loans",
      help: "the table or view to score, such as risk.loans",
    },
  };
}
