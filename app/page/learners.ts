// Step 4: the learners, the back end and the reasons.
import type { ComparedModel } from "scorewright";
import type { Plan } from "../messages.ts";
import { byId, element, say } from "./dom.ts";
import { counted } from "./wording.ts";

type LearnerName = ComparedModel["name"];

const LEARNERS: Record<LearnerName, [title: string, hint: string]> = {
  scorecard: ["Scorecard", "A table of points"],
  logistic: ["Logistic regression", "One weight per term"],
  boosting: ["Gradient boosting", "Trees built in turn"],
  forest: ["Random forest", "Many trees, averaged"],
  tree: ["Decision tree", "Rules you can read"],
  svm: ["Linear SVM", "The widest margin"],
  "naive-bayes": ["Naive Bayes", "Evidence, added up"],
  mlp: ["Neural network", "A small perceptron"],
};

const form = byId<HTMLFormElement>("train");
let isHardware = false;

export function backendTitle(backend: Plan["backend"] | null): string {
  if (backend === "webgpu") return "WebGPU";
  return backend === "auto" && isHardware ? "WebAssembly or WebGPU, by size" : "WebAssembly";
}

function learnerChoice([value, [title, hint]]: [string, [string, string]]): HTMLLabelElement {
  const box = element("input", { type: "checkbox", name: "learner", value, checked: true });
  return element(
    "label",
    { className: "choice" },
    box,
    element("span", {}, title, " ", element("small", {}, hint)),
  );
}

async function describeBackends(): Promise<void> {
  const threads = crossOriginIsolated ? Math.min(navigator.hardwareConcurrency || 1, 16) : 1;
  say(
    "wasm-hint",
    crossOriginIsolated ? `The CPU, on up to ${counted(threads, "thread")}` : "The CPU, on one thread here",
  );
  const adapter = await navigator.gpu
    ?.requestAdapter({ powerPreference: "high-performance" })
    .catch(() => null);
  isHardware = Boolean(adapter && !adapter.info.isFallbackAdapter);
  byId<HTMLInputElement>("webgpu").disabled = !adapter;
  if (adapter && isHardware)
    say("webgpu-hint", `The GPU ${adapter.info.vendor} ${adapter.info.architecture}`);
  else say("webgpu-hint", adapter ? "Emulated here, so very slow" : "Not offered by this browser");
  say("auto-hint", isHardware ? "WebGPU for a large table" : "WebAssembly on this machine");
}

export function showLearners(): void {
  byId("learners").replaceChildren(...Object.entries(LEARNERS).map(learnerChoice));
  void describeBackends();
}

export function chosenLearners(): Pick<Plan, "backend" | "reasonBaseline" | "codes"> & {
  models: LearnerName[];
} {
  const fields = new FormData(form);
  const models = fields.getAll("learner") as LearnerName[];
  if (models.length === 0) throw new Error("No learner is ticked. Tick at least one.");
  return {
    models,
    backend: fields.get("backend") as Plan["backend"],
    reasonBaseline: fields.get("reasonBaseline") as Plan["reasonBaseline"],
    codes: byId<HTMLInputElement>("reason-codes").files?.[0],
  };
}
