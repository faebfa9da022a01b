// Step 1: where the loans come from, and how the file is written.
import type { Overview, Reading, Source } from "../messages.ts";
import { byId, element, say, showError } from "./dom.ts";
import { counted, inPageTerms } from "./wording.ts";

const picker = byId<HTMLInputElement>("file");
const options = byId<HTMLFormElement>("reading");
const readAgain = byId<HTMLButtonElement>("read-again");

function chosenReading(): Reading {
  const given = [...new FormData(options)].map(([name, value]) => [name, String(value)]);
  const parse = (name: string, text: string): unknown => {
    if (name === "header") return text === "true";
    if (name === "firstYear") return Number(text);
    const list = text
      .split(";")
      .map((value) => value.trim())
      .filter(Boolean);
    if (name === "types") return Object.fromEntries(list.map((column) => [column, "text"]));
    return name === "missing" || name === "notMissing" ? list : text;
  };
  return Object.fromEntries(
    given.filter(([, text]) => text).map(([name, text]) => [name, parse(name, text)]),
  );
}

function acceptDrops(take: (file: File) => void): void {
  const showTarget = (shown: boolean): boolean => byId("drop").classList.toggle("over", shown);
  // Anywhere on the page, since a near miss would make the browser leave it for the file.
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    showTarget(true);
  });
  addEventListener("dragleave", () => showTarget(false));
  addEventListener("drop", (event) => {
    const files = event.dataTransfer?.files;
    if (!files?.length) return;
    event.preventDefault();
    showTarget(false);
    if (files.length === 1) take(files[0]);
    else showError("data", `${files.length} files were dropped. Drop one at a time.`);
  });
}

export function onSource(use: (source: Source) => void): void {
  let id = 0;
  let latest: File | null = null;
  const take = (file: File | null): void => {
    latest = file;
    readAgain.disabled = !file;
    use({ id: ++id, name: file?.name ?? "Synthetic loans", file, reading: chosenReading() });
  };
  byId("pick").onclick = () => picker.click();
  picker.onchange = () => {
    const file = picker.files?.[0];
    // Or picking the same file again, once it is fixed, would do nothing.
    picker.value = "";
    if (file) take(file);
  };
  byId("demo").onclick = () => take(null);
  options.oninput = () => {
    const set = Object.keys(chosenReading()).length;
    say("reading-count", set ? ` (${set} set)` : "");
  };
  options.onsubmit = (event) => {
    event.preventDefault();
    take(latest);
  };
  acceptDrops(take);
}

export function showSource({ name, file }: Source, { rows, columns, warnings }: Overview): void {
  const note = file ? "" : " They are generated, not real borrowers.";
  say("data-loaded", `${name}: ${counted(rows, "row")}, ${counted(columns.length, "column")}.${note}`);
  byId("data-warnings").replaceChildren(
    ...warnings.map(({ message }) => element("li", {}, inPageTerms(message))),
  );
}
