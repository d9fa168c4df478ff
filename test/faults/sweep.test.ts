import { expect } from "chai";
import fc from "fast-check";
import { before, describe, it } from "mocha";
import { SWITCHES } from "../../emulator";
import { allCases, differencesIn, PROFILES } from "./sweep-cases";

describe("the fault sweep", () => {
  let cases;
  before(async () => {
    cases = await allCases();
  });

  it("gives every switch every value", () => {
    for (const [name, { values }] of Object.entries(SWITCHES))
      expect(
        Object.values(PROFILES).map((profile) => profile[name]),
        name,
      ).to.include.members([...values]);
  });

  it("uses every kind of write", () => {
    const routes = new Set(cases.map(({ route }) => route).filter((route) => !/^GET|oauth/.test(route)));
    expect([...routes]).to.have.members([
      "POST /v1/payment-schedules/batch",
      "POST /v1/payment-schedules/{id}/items",
      "PUT /v1/payment-schedules/{id}",
      "PUT /v1/payment-schedules/{id}/cancel",
      "PUT /v1/payment-schedule-items/{id}",
      "PUT /v1/payment-schedule-items/{id}/cancel",
      "PUT /v1/payment-schedule-items/{id}/skip",
      "POST /v1/invoice-schedules",
      "PUT /v1/invoice-schedules/{id}",
      "PUT /v1/invoice-schedules/{id}/pause",
      "PUT /v1/invoice-schedules/{id}/resume",
      "DELETE /v1/invoice-schedules/{id}",
    ]);
  });

  it("finds no difference in a sample", async () => {
    for (const index of fc.sample(fc.noBias(fc.nat(cases.length - 1)), { seed: 1, numRuns: 80 }))
      expect(await differencesIn(cases[index]), cases[index].name).to.deep.equal([]);
  });
});
