import { expect } from "chai";
import { describe, it } from "mocha";
import { forecastHtml } from "../../gitops";
import { forecastOf } from "../forecast/support";
import { at, billing, FEB, JAN, MAR, on } from "../provider/programs";
import { inWorld, payment } from "../support/world";
import { customersIn, inChromium, textsOf } from "./support";

describe("the page of a forecast", () => {
  const open = inChromium();

  it(
    "gives the months, what is apart from them, and whose money each is",
    inWorld(async (world) => {
      await world.apply({
        acme: payment({
          accountNumber: "A00000001",
          items: [at("2026-12-05", 70), at(JAN, 1000), at(MAR, 5)],
        }),
        globex: payment({ accountNumber: "A00000002", items: [at(FEB, "731.19")] }, { secrets: ["amount"] }),
        initech: billing([on(JAN, 500), { name: "<b>Go-live</b>", amount: 300 }]).plan,
      });
      world.zuora.declinePayments("A00000001", "Card expired");
      world.zuora.advanceTo("2026-12-10");
      world.zuora.shrinkOrder("O-00001446", 100);
      const page = await open(forecastHtml(await forecastOf(world, 3)), {
        viewport: { width: 360, height: 700 },
      });

      expect(await textsOf(page, "h1, .card")).to.deep.equal([
        "To collect and bill, Dec 2026 to Feb 2027",
        "USD to collect 1,000.00 + [secret] in 3 months Later 5.00 Overdue 0.00 Failed 70.00",
        "USD to bill 500.00 in 3 months Overdue 0.00 Paused 0.00 No date yet 200.00 Not expected 100.00",
      ]);
      expect((await textsOf(page, ".group"))[0]).to.match(
        /^Failed .* Acme Corporation acme 70.00 USD of 5 Dec 2026/,
      );
      await page.getByLabel("Due in").selectOption({ label: "Jan 2027 (2)" });
      expect(await customersIn(page)).to.deep.equal(["Acme Corporation", "Initech"]);
      expect((await textsOf(page, ".items tbody tr")).at(-1)).to.equal(
        "No date yet No date 300.00 USD → 200.00 USD <b>Go-live</b> Its orders are now worth less.",
      );
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).to.equal(360);
    }),
  );
});
