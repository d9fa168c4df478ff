import { validateResourceOfType } from "@pulumi/policy";
import { expect } from "chai";
import { describe, it } from "mocha";
import { InvoiceSchedule, PaymentSchedule } from "../../sdk";
import { at, billing, custom, FEB, JAN, on } from "../provider/programs";
import { inWorld } from "../support/world";

describe("a policy pack", () => {
  it(
    "is run on its own kind of schedule alone, and sees the items by key or date",
    inWorld(async (world) => {
      await world.apply({
        payments: custom([at(FEB, 249.5, { key: "final" }), at(JAN)]).plan,
        invoices: billing([on(JAN, 800)]).plan,
      });
      const seen = [];
      const policies = [
        validateResourceOfType(PaymentSchedule, ({ items }) => void seen.push(items)),
        validateResourceOfType(InvoiceSchedule, ({ scheduleItems }) => void seen.push(scheduleItems)),
      ];
      for (const { type, inputs: props } of world.state.values()) {
        const token = `pulumi-nodejs:dynamic/zuora:${type}`;
        const isType = (kind) => kind.isInstance({ __pulumiType: token });
        for (const policy of policies)
          await policy({ type: token, props, isType, notApplicable: () => {} }, () => {});
      }
      expect(seen).to.have.deep.members([
        { [JAN]: at(JAN, "100"), final: at(FEB, "249.50", { key: "final" }) },
        { [JAN]: on(JAN, "800") },
      ]);
    }),
  );

  it("takes nothing else for a schedule", () => {
    for (const other of [
      undefined,
      null,
      {},
      { __pulumiCustomResource: true, __pulumiType: "aws:s3/bucket:Bucket" },
    ])
      expect([PaymentSchedule.isInstance(other), InvoiceSchedule.isInstance(other)]).to.deep.equal([
        false,
        false,
      ]);
  });
});
