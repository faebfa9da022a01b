// Which sheet of a workbook is read.
import { quote, ScorewrightError } from "../../model/errors.ts";
import { lookalikes } from "../../model/names.ts";
import type { Remarks } from "../remarks.ts";
import { isFilled } from "./cells.ts";
import type { Sheet, Tab } from "./sheet.ts";

const MAX_LISTED = 8;

function listed(tabs: Tab[]): string {
  const names = tabs.slice(0, MAX_LISTED).map(({ name }) => quote(name));
  return names.join(", ") + (tabs.length > MAX_LISTED ? " and more" : "");
}

/** A name comes before a position, since a sheet may be called "2024". */
function findTab(file: string, tabs: Tab[], choice: string | number): Tab {
  const [name] = typeof choice === "string" ? lookalikes(tabs.map((tab) => tab.name))(choice) : [];
  const found =
    tabs.find((tab) => tab.name === choice) ??
    tabs.find((tab) => tab.name === name) ??
    tabs[Number(choice) - 1];
  if (found) return found;
  const message = `${file} has no sheet ${typeof choice === "string" ? quote(choice) : choice}. It has ${listed(tabs)}.`;
  throw new ScorewrightError("setting", message);
}

/** Two rows of two cells. */
function looksLikeTable({ rows }: Sheet): boolean {
  let wide = 0;
  return rows.some((row = []) => row.filter(isFilled).length >= 2 && ++wide === 2);
}

/** By default, the first visible sheet that looks like a table and not a cover, or else the first with any cells. */
export async function chooseSheet(
  tabs: Tab[],
  choice: string | number | undefined,
  remarks: Remarks,
): Promise<Sheet> {
  const { file } = remarks;
  const candidates =
    choice === undefined ? tabs.filter(({ isHidden }) => !isHidden) : [findTab(file, tabs, choice)];
  let chosen: Sheet | undefined;
  for (const tab of candidates) {
    const sheet = await tab.load();
    if (looksLikeTable(sheet)) {
      chosen = sheet;
      break;
    }
    if (sheet.rows.some((row) => row?.some(isFilled))) chosen ??= sheet;
  }
  if (!chosen) {
    const what = choice === undefined ? file : `The sheet ${quote(candidates[0].name)} of ${file}`;
    throw new ScorewrightError("data", `${what} is empty.`);
  }
  const { name } = chosen;
  const others = candidates.filter((tab) => tab.name !== name);
  if (others.length > 0)
    remarks.warn(
      "sheet",
      null,
      `read the sheet ${quote(name)}, and not ${listed(others)}. Choose with --sheet.`,
    );
  return chosen;
}
