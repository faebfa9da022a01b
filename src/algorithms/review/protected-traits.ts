// Inputs whose names suggest a protected trait. Only names are read: a column that stands in for a trait is missed.
import { quote, type Warning } from "../../model/errors.ts";
import type { Model } from "../model.ts";

/** Whole words, or run together with a usual prefix or suffix, as in "custgender" and "maritalstatus". */
const named = (words: string): RegExp =>
  new RegExp(
    `\\b(is|app|applicant|coapplicant|borrower|client|cust|customer|code)?(${words})(code|cd|id|flag|group|type|status)?\\b`,
  );

const TRAITS: [trait: string, pattern: RegExp][] = [
  ["sex", named("sex|sexe|sexo|gender|genero|geschlecht|male|female|woman|transgender")],
  ["race or ethnicity", named("race|racial|ethnic|ethnicity|hispanic|latino|caste|skin ?colou?r")],
  [
    "religion",
    named("religion|religious|creed|(?<!(good|bad) )faith|muslim|christian|jewish|hindu|catholic"),
  ],
  [
    "nationality",
    named(
      "nationality|national ?origin|(?<!senior )citizen|citizenship|foreigner|foreign ?(worker|national|born)|immigrant|immigration|" +
        "(country|place) ?(of )?(birth|origin)|countryof(birth|origin)|(birth|native|origin) ?country|birth ?place",
    ),
  ],
  [
    "marital status",
    named(
      "marital|marriage|(un)?married|divorced|widow(ed)?|(family|civil|personal) ?status|estado ?civil|familienstand",
    ),
  ],
];

/** "NAME_FAMILY_STATUS" and "applicantSex2" as lower-case words. */
function wordsOf(name: string): string {
  return name
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .replace(/(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|[^A-Za-z]+/g, " ")
    .toLowerCase();
}

export function traitOf(name: string): string | undefined {
  const words = wordsOf(name);
  return TRAITS.find(([, pattern]) => pattern.test(words))?.[0];
}

export function protectedTraitWarnings({ importances }: Model): Warning[] {
  const found = importances
    .filter(({ column, importance }) => importance > 0 && traitOf(column))
    .map(({ column }) => column)
    .sort();
  if (found.length === 0) return [];
  const list = found.map((column) => `${quote(column)} (${traitOf(column)})`).join(", ");
  const [like, it] =
    found.length === 1
      ? ["a column named like a protected trait", "It"]
      : ["columns named like protected traits", "They"];
  return [
    {
      code: "protected-trait",
      column: found.length === 1 ? found[0] : null,
      message: `The model uses ${like}: ${list}. ${it} can change a decision and be given as its reason. Drop any that you do not mean to use.`,
    },
  ];
}
