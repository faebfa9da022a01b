// The English words in which lenders name what happens to a loan after it is granted.
import { nameWords } from "../../features/name-words.ts";

const anyOf = (...phrases: string[]): RegExp => new RegExp(`\\b(${phrases.join("|")})\\b`);

const PAYMENT = "(re)?(payments?|pymnts?|pymts?|pmts?|paymt)";
const PRINCIPAL = "(principal|princ?|prncp)";
const PART = `(${PRINCIPAL}|interest|int|(late )?fees?|penalt(y|ies))`;
const RECEIVED = "(received|recd?|rcvd|collected|repaid|paid)";

/** What an application or a bureau report seldom has. */
const SERVICING = anyOf(
  "recover(y|ies|ed)",
  `${RECEIVED} ${PART}`,
  `(${PART}|${PAYMENT}|amount|amt) (received|recd|rcvd|collected|repaid)`,
  `${PART} paid`,
  "(total|tot) (repaid|received|collected)",
  "(paid|repaid|received) to date",
  `(outstanding|out|remaining|unpaid) ${PRINCIPAL}`,
  `${PRINCIPAL} (outstanding|remaining)`,
  "(charged?|write|written) ?off (amount|amt|date|reason|balance|flag)",
  "(default|loss|settlement|payoff|foreclosure) (amount|amt|date|reason|status)",
  "debt settlement",
  "collections? (fees?|costs?|status|agency|agent|stage|calls?)",
  "(sent|referred) to collections?",
  "hardship|forbearance|workout|lgd|loss given default",
  "(net|reali[sz]ed|actual) loss",
  "(post|after|at) (default|charge ?off)",
  "(post|after) (origination|disbursement|approval|funding)",
);

/** What may as well describe an applicant's other debts. */
const AMBIGUOUS = anyOf(
  "(charged?|write|written) ?offs?",
  "settle(d|ments?)|collections?|defaulted|foreclos(ed|ures?)|repossess(ed|ions?)",
  "restructur(ed|ing)|reschedul(ed|ing)|deferr(al|ed)|deferment|modification|dunning|reminders?",
  "late (fees?|charges?)|penalt(y|ies)|paid off|prepaid|prepayment",
  `(last|latest|final|next|total|tot) ${PAYMENT}`,
  "(current|latest|final) (dpd|days past due|arrears|status|delinquency)",
);

/** These place it before the decision, or with another lender. */
const HISTORY = anyOf(
  "prior|prev|previous|past(?! due)|hist|history|historical|ever|before|pre|other|existing",
  "bureau|cb|file|application|app|within|since",
  "\\d+ (m|mo|mths?|months?|y|yrs?|years?)",
  "expected|estimated|predicted|scheduled",
);

/** These suggest the applicant's own finances, though they may be the very loan's kind. */
const OWN_FINANCES = anyOf("savings|deposits?|investments?|income|salary|rent|household|mortgages?");

/** "likely" if the name alone is cause for a warning, and "possible" if it takes a strong column too. */
export function namesLaterEvent(name: string): "likely" | "possible" | undefined {
  const words = nameWords(name);
  if (HISTORY.test(words)) return undefined;
  if (SERVICING.test(words)) return OWN_FINANCES.test(words) ? "possible" : "likely";
  return AMBIGUOUS.test(words) ? "possible" : undefined;
}
