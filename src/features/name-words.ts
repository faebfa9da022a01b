/** A column's name as lower-case words with a space between them: `totalRec_int2` gives `total rec int 2`. */
export function nameWords(name: string): string {
  return name
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .replace(/\d+/g, " $& ")
    .replace(/[^A-Za-z\d]+/g, " ")
    .trim()
    .toLowerCase();
}
