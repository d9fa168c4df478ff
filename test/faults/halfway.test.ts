import { expect } from "chai";
import { describe, it } from "mocha";
import { inWorld, itemsOf } from "../support/world";
import { STORIES } from "./scenario";
import { contentsOf, isWrite } from "./support";

const REFUSAL = { kind: "reply", status: 400, body: { reasons: [{ code: 50000030, message: "Not now." }] } };

/** By story and step. Each takes several writes, and all but the first are refused. */
const APPLIES = {
  "a recurring create": ["recurring", 0],
  "a paused invoice create": ["invoicePaused", 0],
  "a custom update": ["custom", 1],
  "a recurring update": ["recurring", 1],
  "a replacement": ["batchAndReplacement", 1],
} as const;

async function reach(world, story, step) {
  const steps = STORIES[story](world.zuora);
  for (const { program } of steps.slice(0, step)) await world.up(program);
  return steps[step]["program"];
}

for (const [name, [story, step]] of Object.entries(APPLIES)) {
  const afterFailing = (test) =>
    inWorld(async (world) => {
      const program = await reach(world, story, step);
      let writes = 0;
      world.zuora.injectFault({
        when: (request) => isWrite(request) && ++writes > 1,
        times: Infinity,
        fault: REFUSAL,
      });
      expect((await world.up(program)).errors.join()).to.include("Not now.");
      world.zuora.clearFaults();
      await test(world, program);
    });

  describe(`after ${name} fails halfway`, () => {
    for (const refresh of [false, true]) {
      it(
        `a rerun ${refresh ? "after a refresh " : ""}ends as a clean run does`,
        afterFailing(async (world, program) => {
          if (refresh) expect((await world.refresh()).errors).to.deep.equal([]);
          await world.apply(program);
          await inWorld(async (clean) => {
            await clean.up(await reach(clean, story, step));
            expect(contentsOf(world.zuora)).to.deep.equal(contentsOf(clean.zuora));
          })();
        }),
      );
    }

    it(
      "destroy leaves nothing to collect or bill",
      afterFailing(async (world) => {
        await world.apply({});
        const items = [...world.zuora.paymentSchedules(), ...world.zuora.invoiceSchedules()].flatMap(itemsOf);
        expect(items.filter((item) => item.endsWith("Pending"))).to.deep.equal([]);
      }),
    );
  });
}
