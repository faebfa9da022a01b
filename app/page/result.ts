// Step 5: the winner, its report and the downloads.
import type { Source, Trained } from "../messages.ts";
import { byId, offer, say } from "./dom.ts";
import { backendTitle } from "./learners.ts";

export function showResult({ name, file }: Source, trained: Trained): void {
  const stem = file ? name.replace(/(\.[a-z0-9]{1,7}){1,2}$/i, "") : "synthetic-loans";
  const report = byId<HTMLAnchorElement>("download-report");
  offer(byId("download-model"), `${stem}-model.json`, trained.model, "application/json");
  offer(report, `${stem}-report.html`, trained.report, "text/html;charset=utf-8");
  // A fresh frame, since a change of address would add to the tab's history.
  const frame = byId<HTMLIFrameElement>("report").cloneNode() as HTMLIFrameElement;
  frame.src = report.href;
  byId("report").replaceWith(frame);

  say("result-model", trained.title);
  say("result-auc", trained.auc?.toFixed(3) ?? "–");
  say("result-backend", backendTitle(trained.backend));
  say("result-ks", trained.ks?.toFixed(3) ?? "–");
  say("result-caution", trained.caution);
  say("result-stale", "");
  byId("results").hidden = false;
  byId("result-title").focus();
}
