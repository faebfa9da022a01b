import { describeFarValues, findFarValues } from "../../features/far-values.ts";
import type { Warning } from "../../model/errors.ts";
import type { ColumnScanner } from "../../tensor/host/column-scanner.ts";

/** With no label to measure harm by, only values that hold 99% of a column's variance are named. */
const MIN_INFLATION = 100;
const SAMPLE_ROWS = 8192;

export function farValueWarnings(name: string, values: Float64Array, scanner: ColumnScanner): Warning[] {
  const far = findFarValues(scanner.loadNumbers(values).distinct(SAMPLE_ROWS), MIN_INFLATION);
  if (!far) return [];
  const stages = [...(far.codes.length > 0 ? ["SpecialCodes"] : []), ...(far.tail ? ["OutlierClipper"] : [])];
  const message = `${describeFarValues(name, far)}, so the components follow those rows alone. Apply ${stages.join(" and ")} first.`;
  return [{ code: "far-values", column: name, message }];
}
