// Leads from each step to the next.
import type { Overview, Plan, Source } from "../messages.ts";
import { isBusy, withProgress } from "./activity.ts";
import { showApplicant } from "./applicant.ts";
import { chosenColumns, showColumns, showScreening } from "./columns.ts";
import { byId, say, showError } from "./dom.ts";
import { Cancelled, run } from "./engine.ts";
import { chosenLabel, chosenOutcome, mark, onOutcomeChange, showLabels } from "./label.ts";
import { backendTitle, chosenLearners, showLearners } from "./learners.ts";
import { showResult } from "./result.ts";
import { onSource, showSource } from "./source.ts";
import { counted, errorLine } from "./wording.ts";

let loaded: { source: Source; overview: Overview } | undefined;
/** Settles when the columns have been checked, as false if that was cancelled. */
let screened = Promise.resolve(true);
let changes = 0;

function markStale(): void {
  if (!byId("results").hidden)
    say(
      "result-stale",
      "This result is from before your latest changes. Train again to bring it up to date.",
    );
}

async function screen(source: Source, change: number): Promise<boolean> {
  const outcome = chosenOutcome();
  if (change !== changes || typeof outcome === "string") return true;
  say("columns-status", "Checking the columns…");
  try {
    const screening = await run({ name: "screen", source, input: outcome });
    if (change === changes) showScreening(outcome.options.label, screening);
  } catch (error) {
    if (change === changes) showScreening(outcome.options.label);
    if (error instanceof Cancelled) return false;
    if (change === changes) say("label-error", errorLine(error));
  }
  return true;
}

/** Waits for a check that is under way, since to cancel it would mean reading the file again. */
function screenAgain(): void {
  if (!loaded) return;
  const [{ source }, change] = [loaded, ++changes];
  say("label-error", "");
  if (typeof chosenOutcome() === "string") showScreening(chosenLabel()?.name);
  screened = screened.then((goOn) => goOn && screen(source, change));
}

function restartScreening(): void {
  screened = Promise.resolve(true);
  screenAgain();
}

async function load(source: Source): Promise<void> {
  if (isBusy())
    return showError("data", "A job is running. Cancel it, or let it finish, before opening a file.");
  changes++;
  const overview = await withProgress("data", `Reading ${source.name}`, (onProgress) =>
    run({ name: "read", source, input: null }, onProgress),
  );
  if (overview) {
    loaded = { source, overview };
    if (!source.file) mark("status", "Charged Off", "bad");
    showSource(source, overview);
    showLabels(overview);
    showColumns(overview);
    showScreening(chosenLabel()?.name);
    markStale();
    say("train-error", "");
    byId("setup").hidden = false;
    byId("label").focus();
  }
  restartScreening();
}

async function train(source: Source, overview: Overview): Promise<void> {
  const outcome = chosenOutcome();
  if (typeof outcome === "string") throw new Error(outcome);
  const { models, backend, ...reasons } = chosenLearners();
  const title = `Training ${counted(models.length, "learner")} on ${backendTitle(backend)}`;
  const trained = await withProgress("train", title, async (onProgress) => {
    if (!(await screened)) throw new Cancelled();
    const plan: Plan = { outcome, models, backend, ...reasons, ...chosenColumns() };
    return run({ name: "train", source, input: plan }, onProgress);
  });
  if (trained) {
    showApplicant(trained.model, overview);
    showResult(source, trained);
  } else if (!(await screened)) restartScreening();
}

showLearners();
onSource(load);
onOutcomeChange(screenAgain);
byId("setup").addEventListener("change", () => {
  say("train-error", "");
  markStale();
});
byId("train").onsubmit = (event) => {
  event.preventDefault();
  if (loaded) train(loaded.source, loaded.overview).catch((error) => showError("train", errorLine(error)));
};
