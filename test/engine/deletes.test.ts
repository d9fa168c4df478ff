import * as pulumi from "@pulumi/pulumi";
import { expect } from "chai";
import { after, before, describe, it } from "mocha";
import { PaymentSchedule } from "pulumi-zuora-schedules";
import { EngineStack, expectEmpty, payments } from "./engine-stack";

const ITEMS = payments({ "2027-01-15": 100, "2027-02-15": 100 });
const ACCOUNTS = ["renamed", "leader", "moved", "follower", "transformed", "remote", "leaving"];

const declare = (name, opts, args) =>
  new PaymentSchedule(name, { accountNumber: name, items: ITEMS, ...args }, opts);

function ignoringFromOutside() {
  const add =
    (wanted) =>
    ({ name, props, opts }) =>
      name === wanted ? { props, opts: { ...opts, ignoreChanges: ["items"] } } : undefined;
  pulumi.runtime.registerStackTransformation(add("transformed"));
  pulumi.runtime.registerResourceTransform(add("remote"));
}

/** `follow` gives the follower's options, from the resource that it is to be replaced with. */
function program({
  name = "renamed",
  account = "leader",
  follow = (leader) => ({ replaceWith: [leader] }),
} = {}) {
  return () => {
    ignoringFromOutside();
    const leader = declare("leader", {}, { accountNumber: account, items: payments({ "2027-03-15": 100 }) });
    declare("follower", follow(leader));
    declare(name, {}, { accountNumber: "renamed" });
    declare("transformed");
    declare("remote");
  };
}

describe("Pulumi's options that reach a delete, or hide an edit", () => {
  let engine;
  const charged = (account) =>
    engine.zuora
      .collections()
      .flatMap((one) => (one.accountNumber === account ? `${one.date} ${Number(one.amount)}` : []));
  // A transformation puts back what the class takes out, as state from an earlier release would have it.
  const forced = (leader) => ({
    transformations: [({ props, opts }) => ({ props, opts: { ...opts, replaceWith: [leader] } })],
  });
  const results = {};

  before(async function () {
    this.timeout(300_000);
    engine = await EngineStack.start();
    engine.addAccounts(...ACCOUNTS);
    await engine.up(() => (program({ follow: forced })(), void declare("leaving")));
    engine.zuora.advanceTo("2027-01-20");
    for (const account of ["transformed", "remote"])
      await engine.inZuora("PUT", `/v1/payment-schedule-items/${engine.item(account, "2027-02-15").id}`, {
        amount: 60,
      });
    results.earlyDelete = await engine.failing("up", program({ follow: forced, account: "moved" }));
    results.rename = await engine.failing("up", program({ name: "new-name" }), { continueOnError: true });
    results.replace = await engine.up(program({ account: "moved" }));
    expectEmpty(await engine.preview(program({ account: "moved" })));
    engine.zuora.advanceTo("2027-12-31");
  });
  after(() => engine?.close());

  it("cancels nothing for a rename that is refused under --continue-on-error, but removes the rest", () => {
    expect(results.rename.errors.join())
      .to.include("could charge the customer twice")
      .and.include("was not cancelled");
    expect(charged("renamed")).to.deep.equal(["2027-01-15 100", "2027-02-15 100"]);
    expect(charged("leaving")).to.deep.equal(["2027-01-15 100"]);
  });

  it("keeps a schedule running that is to be replaced with another", () => {
    expect(results.earlyDelete.errors.join()).to.include('as part of the replacement of "leader"');
    expect(results.replace.output).to.include("replaceWith is ignored");
    expect(charged("follower")).to.deep.equal(["2027-01-15 100", "2027-02-15 100"]);
    expect([charged("leader"), charged("moved")]).to.deep.equal([[], ["2027-03-15 100"]]);
  });

  for (const account of ["transformed", "remote"]) {
    it(`leaves an edit in Zuora under ignoreChanges from a stack ${account === "remote" ? "transform" : "transformation"}`, () => {
      expect(charged(account)).to.deep.equal(["2027-01-15 100", "2027-02-15 60"]);
    });
  }
});
