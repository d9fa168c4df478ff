import { SWITCHES } from "../../emulator";
import { routesOf, World } from "../support/world";
import { STORIES } from "./scenario";
import { commitLate, contentsOf, isWrite } from "./support";

const profile = (choose) =>
  Object.fromEntries(
    Object.entries(SWITCHES).map(([name, { values }], n) => [name, values[choose(values, n)]]),
  );

/** Together they give every switch every value. */
export const PROFILES = {
  first: profile(() => 0),
  second: profile(() => 1),
  mixed: { ...profile((values, n) => (values.length > 2 ? 2 : n % 2)), idempotencyKeys: "ignored" },
};

const FAULTS = {
  "dropped before commit": { kind: "drop-before" },
  "429": { kind: "rate-limit" },
  "409 locked": { kind: "locked" },
  "409 in flight": { kind: "in-flight" },
  "500": { kind: "server-error" },
  "502": { kind: "gateway" },
  "reply cut short": { kind: "truncated" },
};

/** For a read, these would repeat the faults above. */
const WRITE_FAULTS = {
  "dropped after commit": { kind: "drop-after" },
  "500 committed": { kind: "server-error", committed: true },
  "504 committed": { kind: "gateway", status: 504, committed: true },
  "committed late": { kind: "drop-before" },
};

/** All but the first fail every request from then on. A killed run records nothing in state. */
const ENDINGS = ["once", "dies"];
/** These differ only in the recovery, so they go with one fault for each thing that a write can leave behind. */
const RECOVERIES = ["dies, then refresh", "killed"];
const FAULTS_TO_RECOVER_FROM = ["dropped before commit", "dropped after commit", "committed late"];

async function withStory({ profile, story }, play) {
  const world = await World.start({
    switches: PROFILES[profile],
    queryLagMs: Infinity,
    timing: { quietMs: 5 },
  });
  try {
    return await play(world, STORIES[story](world.zuora));
  } finally {
    await world.close();
  }
}

const perform = (world, { program }) => (program ? world.up(program) : world.refresh());

/** Zuora's contents, and whatever the next preview would change or mention. */
async function observe(world, program) {
  const { errors, ops, reports } = await world.preview(program);
  const notices = Object.values(reports).flatMap(({ notices }) =>
    notices.map(({ code }) => `notice ${code}`),
  );
  const changes = Object.entries(ops).filter(([, op]) => op !== "same");
  return {
    problems: [...errors, ...changes.map(([name, op]) => `the preview would ${op} ${name}`)],
    lines: [...contentsOf(world.zuora), ...notices],
  };
}

const programAt = (steps, index) => steps.slice(0, index + 1).findLast(({ program }) => program).program;

function cleanRun(setting) {
  return withStory(setting, async (world, steps) => {
    const results = [];
    for (const [index, step] of steps.entries()) {
      if (step.on) world.zuora.advanceTo(step.on);
      const { errors, requests } = await perform(world, step);
      const { problems, lines } = await observe(world, programAt(steps, index));
      if (errors.length + problems.length > 0)
        throw new Error(
          `${JSON.stringify(setting)}, step ${index}, fails with no fault: ${[...errors, ...problems]}`,
        );
      results.push({ requests, lines });
    }
    return results;
  });
}

/** Concurrent requests arrive in any order, so one is named by its route and its place among those. */
function targetsIn(requests) {
  const routes = routesOf(requests);
  return (
    routes
      .map((route, n) => ({
        route,
        nth: routes.slice(0, n + 1).filter((other) => other === route).length,
        writes: isWrite(requests[n]),
      }))
      // How many batches leave depends on timing.
      .filter(({ route, nth }) => nth === 1 || !route.endsWith("/batch"))
      .sort((a, b) => a.route.localeCompare(b.route) || a.nth - b.nth)
  );
}

export async function allCases() {
  const cases = [];
  for (const profile of Object.keys(PROFILES)) {
    for (const story of Object.keys(STORIES)) {
      const clean = await cleanRun({ profile, story });
      for (const [step, { requests }] of clean.entries()) {
        for (const { route, nth, writes } of targetsIn(requests)) {
          for (const fault of Object.keys({ ...FAULTS, ...(writes && WRITE_FAULTS) })) {
            for (const ending of [
              ...ENDINGS,
              ...(writes && FAULTS_TO_RECOVER_FROM.includes(fault) ? RECOVERIES : []),
            ]) {
              const name = `${profile} / ${story} step ${step} / ${route} #${nth} / ${fault} / ${ending}`;
              cases.push({ name, profile, story, step, route, nth, fault, ending, clean });
            }
          }
        }
      }
    }
  }
  return cases;
}

async function performWithFault(world, step, { route, nth, fault, ending }) {
  const { zuora } = world;
  let seen = 0;
  const when = (request) => routesOf([request])[0] === route && ++seen === nth;
  const kind = FAULTS[fault] ?? WRITE_FAULTS[fault];
  const commit =
    fault === "committed late" ? commitLate(world, when) : zuora.injectFault({ when, fault: kind });
  if (ending !== "once") zuora.injectFault({ when: () => seen >= nth, times: Infinity, fault: kind });
  const saved = structuredClone(world.state);
  const { errors } = await perform(world, step);
  zuora.clearFaults();
  await commit?.();

  if (seen < nth) return ["the request was never made"];
  if (ending === "once") return errors;
  if (ending === "killed") world.state = saved;
  const refreshed = ending === "dies, then refresh" ? (await world.refresh()).errors : [];
  const untidy = errors.filter((error) => error.includes("unexpected failure"));
  return [...untidy, ...refreshed, ...(await perform(world, step)).errors];
}

/**
 * Plays a story with one fault, and one step further to show that state is sound. Returns how it first differs
 * from the clean run, if it does.
 */
export function differencesIn(testCase) {
  return withStory(testCase, async (world, steps) => {
    for (const [index, step] of steps.slice(0, testCase.step + 2).entries()) {
      if (step.on) world.zuora.advanceTo(step.on);
      const errors =
        index === testCase.step
          ? await performWithFault(world, step, testCase)
          : (await perform(world, step)).errors;
      if (errors.length > 0) return errors.map((error) => `step ${index}: ${error}`);
      if (index < testCase.step) continue;
      const { problems, lines } = await observe(world, programAt(steps, index));
      const expected = testCase.clean[index].lines;
      const differences = [
        ...problems,
        ...surplus(lines, expected).map((line) => `extra ${line}`),
        ...surplus(expected, lines).map((line) => `missing ${line}`),
      ];
      if (differences.length > 0) return differences.map((difference) => `step ${index}: ${difference}`);
    }
    return [];
  });
}

/** Counts copies, since a doubled item is an equal line. */
function surplus(lines, others) {
  const unmatched = [...others];
  return lines.filter((line) => !unmatched.includes(line) || !unmatched.splice(unmatched.indexOf(line), 1));
}
