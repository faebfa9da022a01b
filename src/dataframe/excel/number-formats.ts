// What a number format says about the number that it shows (ECMA-376 part 1, 18.8.30 and 18.8.31).

export type NumberKind = "plain" | "percent" | "date" | "elapsed" | "code";

const DATE = "yyyy-mm-dd hh:mm";
const ids = (first: number, last: number, code: string): [number, string][] =>
  Array.from({ length: last - first + 1 }, (_, index) => [first + index, code]);

/** The formats that a file names by number alone, East Asian and Thai too, each as one of its kind. The rest are plain. */
export const BUILT_IN_FORMATS = [
  ...ids(9, 10, "0%"),
  ...ids(14, 22, DATE),
  ...ids(27, 36, DATE),
  ...ids(45, 45, DATE),
  ...ids(46, 46, "[h]:mm:ss"),
  ...ids(47, 47, DATE),
  ...ids(50, 58, DATE),
  ...ids(67, 68, "0%"),
  ...ids(71, 78, DATE),
  ...ids(79, 79, "[h]:mm:ss"),
  ...ids(80, 81, DATE),
];

/** Quoted text, escaped characters, padding, and brackets other than those of an elapsed time. */
const DECORATION = /"[^"]*"?|[\\_*].|\[(?!(?:h+|m+|s+)\])[^\]]*\]/gi;
/** The names of the General format that have a date's letters in them. */
const GENERAL = /general|standaa?rd|est[aá]ndar|yleinen/gi;
const SECONDS_FRACTION = /(s\]?)[.,]0+/gi;
const DIGIT = /[0#?]/;
/** Day, month, year or time; or by itself an era, a weekday or a Buddhist year. */
const DATE_PART = /[ymdhs]|^[^a-z]*(g*e+|a{3,}|b{2,})[^a-z]*$/i;
/** Beside digits a letter is taken as a unit, as in 0.00 DM, unless it is part of one of these. */
const SURE_DATE = /yy|h:m/i;

export function kindOf(format: string): NumberKind {
  // A format such as 00000 gives a postcode its leading zeros.
  if (/^00+$/.test(format)) return "code";
  const bare = format.replace(DECORATION, "").replace(GENERAL, "0").replace(SECONDS_FRACTION, "$1");
  if (bare.includes("%")) return "percent";
  const section = bare.split(";").find((part) => DIGIT.test(part) || DATE_PART.test(part));
  if (section === undefined || (DIGIT.test(section) && !SURE_DATE.test(section))) return "plain";
  return section.includes("[") ? "elapsed" : "date";
}
