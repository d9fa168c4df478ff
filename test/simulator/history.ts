import { SWITCHES } from "../../emulator/switches";
import { FAULTS } from "./network";
import { Random } from "./random";

/** Histories are strung together from these, so that a cause is often followed by what would bring out its effect. */
const EPISODES = {
  wait: 3,
  editProgram: 2,
  editInZuora: 2,
  changeResources: 1,
  apply: 2,
  "editProgram apply": 3,
  "editProgram editProgram wait apply": 2,
  "editProgram upWithFlags wait editProgram apply": 1,
  "editInZuora apply": 1,
  "editInZuora editInZuora wait apply": 2,
  "editInZuora wait editProgram apply": 2,
  "editInZuora wait followAdvice": 1,
  "editInZuora editInZuora wait acceptZuora apply": 1.5,
  "changeResources apply": 1.5,
  "changeResources upWithFlags": 1.5,
  "changeState apply": 1,
  "changeState editProgram apply": 1,
  "editProgram review": 0.5,
  applyReviewed: 0.5,
  refresh: 0.3,
  destroy: 0.3,
  mistake: 0.8,
};

const RUNS = ["apply", "start", "upWithFlags", "applyReviewed", "destroy", "refresh"];
const INTERFERENCE = { none: 5, kill: 2, faults: 1.5, person: 0.5, paymentRun: 0.5 };

/** Each history leaves some kinds out and favours others, which reaches further than one even mix. */
function scaled(weights, random, kept) {
  const scale = (name) => random.pick(kept.includes(name) ? [1, 1, 2] : [0, 1, 1, 3]);
  return Object.fromEntries(Object.entries(weights).map(([name, weight]) => [name, weight * scale(name)]));
}

/**
 * A history as plain data: the tenant's settings, the first resources and the steps. Each has a seed of its own,
 * from which it chooses what to do once it is reached, so that any of them can be left out.
 */
export function historyOf(seed) {
  const random = new Random(seed);
  const unusualness = random.pick([0, 0.15, 0.5]);
  const switches = Object.entries(SWITCHES).flatMap(([name, { values }]) =>
    random.chance(unusualness) ? [[name, random.pick(values.slice(1))]] : [],
  );
  const weights = scaled(EPISODES, random, ["apply", "wait"]);
  const interference = scaled(INTERFERENCE, random, ["none"]);
  const step = (kind) => ({
    kind,
    seed: random.seed(),
    interference: RUNS.includes(kind) ? random.weighted(interference) : "none",
  });
  const count = Number(random.weighted({ 1: 60, 2: 27, 3: 10, 5: 2.65, 24: 0.25, 70: 0.1 }));
  const episodes = Array.from({ length: random.between(2, 7) }, () => random.weighted(weights));
  return {
    seed,
    switches: Object.fromEntries(switches),
    timeZone: random.weighted({ UTC: 9, "America/Los_Angeles": 1 }),
    noticeDays: Number(random.weighted({ 0: 8, 10: 1 })),
    queryLagMs: random.pick([2000, 2000, 45_000]),
    /** The share of the edits that this history may use. */
    variety: random.pick([0.3, 0.6, 1]),
    faultKinds: random.shuffled(Object.keys(FAULTS)).slice(0, random.between(1, 4)),
    resources: Array.from({ length: count }, () => random.seed()),
    steps: ["start", ...episodes.flatMap((episode) => episode.split(" "))].map(step),
  };
}
