import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { describe, it } from "mocha";
import { pull } from "../../gitops/pull";
import * as zuora from "../../sdk";
import { EngineStack, expectEmpty } from "../engine/engine-stack";
import { ACME, FOUR_SCHEDULES, lines } from "./support";

describe("sheets on the real engine", () => {
  it("take over from code with no write, pull an edit, and declare nothing if one cell is bad", async () => {
    const engine = await EngineStack.start();
    try {
      const [plans, milestones] = ["plans.csv", "milestones.tsv"].map((name) =>
        path.join(engine.workDir, name),
      );
      const sheet = (amount) =>
        lines(
          "Schedule;Kunde;Invoice;Date;Amount",
          `acme;A00000001;INV00000042;15.02.2027;${amount}`,
          ";;;15.01.2027;1.000,00",
        );
      writeFileSync(plans, sheet("249,50"));
      const rows = ["Signed\t2027-01-11\t10%", "Pilot\t\t20%", "Go-live\t\t70%"].map(
        (row) => `initech\tA00000003\tO-00001446\t${row}`,
      );
      writeFileSync(milestones, lines("Schedule\tAccount\tOrders\tName\tRun date\tPercentage", ...rows));
      const other = () =>
        new zuora.PaymentSchedule("other", {
          accountNumber: "A00000002",
          items: [{ scheduledDate: "2027-01-15", amount: 5 }],
        });
      const inCode = () => {
        other();
        new zuora.PaymentSchedule("acme", ACME);
        new zuora.InvoiceSchedule("initech", FOUR_SCHEDULES.initech);
      };
      const fromSheets = () => {
        other();
        const all = zuora.schedulesFrom([plans, milestones], { columns: { Kunde: "Account" } });
        return {
          first: all.paymentSchedules.acme.nextPaymentDate,
          run: all.invoiceSchedules.initech.nextRunDate,
        };
      };

      await engine.up(inCode);
      expectEmpty(await engine.preview(fromSheets));

      const items = engine.zuora.paymentSchedules().flatMap((schedule) => schedule.items);
      const [own, inOther] = [249.5, 5].map(
        (size) => `/v1/payment-schedule-items/${items.find(({ amount }) => amount === size).id}`,
      );
      for (const url of [own, inOther]) await engine.inZuora("PUT", url, { amount: 200 });
      engine.stack.workspace.program = async () => fromSheets();
      const { outcomes } = await pull(engine.stack);
      expect(outcomes.map(({ name, status }) => `${name} ${status}`)).to.deep.equal([
        "acme rewritten",
        "other to-edit",
      ]);
      await engine.inZuora("PUT", inOther, { amount: 5 });
      expect(readFileSync(plans, "utf8")).to.equal(sheet("200,00"));

      writeFileSync(plans, sheet("#REF!"));
      const failed = await engine.failing("up", fromSheets);
      expect(failed.failure.message).to.include("plans.csv, cell E2: shows #REF!");
      expect(failed.writes).to.deep.equal([]);

      writeFileSync(plans, sheet("200,00"));
      const { writes, outputs } = await engine.up(fromSheets);
      expect(writes).to.deep.equal([]);
      expect(outputs).to.deep.equal({ first: "2027-01-15", run: "2027-01-11" });
      expectEmpty(await engine.preview(fromSheets));
    } finally {
      await engine.close();
    }
  });
});
