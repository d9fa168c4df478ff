import { expect } from "chai";
import { describe, it } from "mocha";
import * as sdk from "../../sdk";
import { registration } from "../../sdk/registration";

const register = (type, opts) => registration({ type, name: "acme", args: {}, opts, outputs: [] });

describe("what a resource registers", () => {
  // Every stack's state holds these, and a refresh or destroy runs the stored copy.
  it("has a frozen stub", () => {
    expect(register("PaymentSchedule")[2].__provider).to.equal(
      'exports.handler = () => require("pulumi-zuora-schedules/provider").providerFor("PaymentSchedule");',
    );
    expect(register("InvoiceSchedule")[2].__provider).to.equal(
      'exports.handler = () => require("pulumi-zuora-schedules/provider").providerFor("InvoiceSchedule");',
    );
  });

  it("has a frozen type token", () => {
    expect(register("PaymentSchedule")[0]).to.equal("pulumi-nodejs:dynamic/zuora:PaymentSchedule");
    expect(register("InvoiceSchedule")[0]).to.equal("pulumi-nodejs:dynamic/zuora:InvoiceSchedule");
  });

  it("deletes before it replaces, whatever the program says", () => {
    expect(register("PaymentSchedule", { deleteBeforeReplace: false })[3].deleteBeforeReplace).to.equal(true);
  });

  it("points to adopt when asked to import", () => {
    expect(() => register("PaymentSchedule", { import: "PS-00000001" })).to.throw(/^acme: .*adopt/);
  });
});

describe("the package root", () => {
  it("exports the two resources and two helpers", () => {
    expect(Object.keys(sdk)).to.have.members([
      "InvoiceSchedule",
      "PaymentSchedule",
      "schedulesFrom",
      "splitTotal",
    ]);
  });
});
