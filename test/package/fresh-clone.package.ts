import path from "node:path";
import { expect } from "chai";
import { afterEach, before, beforeEach, describe, it } from "mocha";
import { startEmulator } from "../../emulator";
import { EXAMPLES } from "../../tools/demo/examples";
import { ensureEngine, hasLanguageHost } from "../../tools/engine";
import { pulumiIn } from "./pulumi-cli";
import { CLEAN_ENV, run } from "./shell";
import { freshClone } from "./sources";

describe("a fresh clone", () => {
  let clone, demo, isHostInstalled, zuora;

  before(async () => {
    isHostInstalled = hasLanguageHost(await ensureEngine());
    clone = await freshClone();
    demo = await run(clone, ["npm", "start"], {
      ...CLEAN_ENV,
      PULUMI_ENGINE_SOURCE: process.env.PULUMI_ENGINE_SOURCE,
    });
  });
  beforeEach(async () => (zuora = await startEmulator()));
  afterEach(() => zuora.close());

  it("runs the demo with npm start alone, from the first preview to an empty one", () => {
    expect(demo)
      .to.include("still to collect: 0.00 -> 1,249.50 USD")
      .and.include("POST /v1/payment-schedules/batch");
    expect(demo).to.match(/Resources:\s+\d+ unchanged\n[^]*plan\.html\n$/);
  });

  for (const project of [".", ...EXAMPLES.map((example) => `examples/${example}`)]) {
    const expectToApply = async (options) => {
      const pulumi = await pulumiIn(path.join(clone, project), zuora, options);
      await pulumi("up", "--yes", "--skip-preview");
      expect([...zuora.paymentSchedules(), ...zuora.invoiceSchedules()]).not.to.deep.equal([]);
      await pulumi("preview", "--expect-no-changes");
    };

    it(`runs plain pulumi up in ${project}`, async function () {
      if (!isHostInstalled) this.skip();
      await expectToApply({ useStandInHost: false });
    });

    it(`runs ${project} through a stand-in for the language host`, async function () {
      if (isHostInstalled) this.skip();
      await expectToApply({ useStandInHost: true });
    });
  }
});
