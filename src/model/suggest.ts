import { quote } from "./errors.ts";

/** Two neighbours in the wrong order count as one slip. */
export function editDistance(from: string, to: string): number {
  let earlier: number[] = [];
  let previous = Array.from({ length: to.length + 1 }, (_, i) => i);
  for (let i = 1; i <= from.length; i++) {
    const current = [i];
    for (let j = 1; j <= to.length; j++) {
      const substitution = previous[j - 1] + (from[i - 1] === to[j - 1] ? 0 : 1);
      current.push(Math.min(substitution, previous[j] + 1, current[j - 1] + 1));
      if (from[i - 1] === to[j - 2] && from[i - 2] === to[j - 1])
        current[j] = Math.min(current[j], earlier[j - 2] + 1);
    }
    [earlier, previous] = [previous, current];
  }
  return previous[to.length];
}

const MOST_LISTED = 20;

/** The sentence that follows "no such name": the likely typo if there is one, or else the choices. */
export function suggest(name: string, choices: readonly string[]): string {
  let closest: string | undefined;
  let least = Math.floor(name.length / 3) + 1;
  for (const choice of choices) {
    const distance = editDistance(name.toLowerCase(), choice.toLowerCase());
    if (distance < least) [closest, least] = [choice, distance];
  }
  if (closest !== undefined) return `Did you mean ${quote(closest)}?`;
  const more = choices.length > MOST_LISTED ? ` and ${choices.length - MOST_LISTED} more` : "";
  return `Choose from ${choices.slice(0, MOST_LISTED).map(quote).join(", ")}${more}.`;
}
