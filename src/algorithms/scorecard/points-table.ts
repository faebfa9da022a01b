// A scorecard as people read it.
import { type BinRow, type BinTable, binTable } from "../../features/binning/table.ts";
import type { PointsScale, ScorecardSpec } from "../../model/kinds/scorecard.ts";
import type { BinningRecord, ColumnType } from "../../model/types.ts";

export interface PointsTable extends PointsScale {
  /** The points that every row starts with. */
  intercept: number;
  /** By falling IV. */
  columns: (BinTable<BinRow & { points: number }> & { coefficient: number })[];
}

export function pointsTable(
  spec: ScorecardSpec,
  types: ReadonlyMap<string, ColumnType>,
  records?: BinningRecord[],
): PointsTable {
  const columns = spec.terms.map((term, index) => {
    const feature = spec.features[index];
    const { bins, ...column } = binTable(term, feature, types.get(feature.name), records?.[index]);
    const withPoints = bins.map((row, bin) => ({ ...row, points: term.points[bin] }));
    return { ...column, coefficient: term.coefficient, bins: withPoints };
  });
  return { ...spec.scale, intercept: spec.intercept, columns };
}
