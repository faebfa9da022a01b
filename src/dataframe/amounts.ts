import { type DecimalMark, parseNumber } from "../model/cells.ts";

/** Money as spreadsheets show it. Such columns have as many distinct texts as rows, so they get a quick way. */
const USUAL_AMOUNT = {
  ".": /^-?[$€£]?(?:[1-9]\d{0,2}(?:,\d{3})+|\d+)(?:\.\d+)?(?:\s?€)?$/,
  ",": /^-?[$€£]?(?:[1-9]\d{0,2}(?:\.\d{3})+|\d+)(?:,\d+)?(?:\s?€)?$/,
};
/** So few digits are exact in a double, which makes one division correctly rounded. */
const LONGEST_USUAL_AMOUNT = 15;

function readUsualAmount(text: string, decimal: DecimalMark): number {
  let digits = 0;
  let scale = 0;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit >= 0 && digit <= 9) {
      digits = digits * 10 + digit;
      scale *= 10;
    } else if (text[at] === decimal) scale = 1;
  }
  return (text[0] === "-" ? -digits : digits) / (scale || 1);
}

/** As `parseNumber`, to the bit. */
export function parseAmount(text: string, decimal: DecimalMark): number | undefined {
  const isUsual = text.length <= LONGEST_USUAL_AMOUNT && USUAL_AMOUNT[decimal].test(text);
  return isUsual ? readUsualAmount(text, decimal) : parseNumber(text, decimal);
}
