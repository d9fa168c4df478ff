import { expect } from "chai";
import { after, before, describe, it } from "mocha";
import { PaymentSchedule } from "pulumi-zuora-schedules";
import { EngineStack, expectClean, expectEmpty, payments, urnOf } from "./engine-stack";

// The engine stops at the first resource that fails, so one resource makes every mistake.
function badProgram() {
  new PaymentSchedule("careless", {
    accountNumber: "A00000001",
    descripton: "Arrears",
    items: [
      { scheduledDate: "2027-06-15", amount: 0.1 + 0.2 },
      { scheduledDate: "03/04/2027", amount: 1 },
      { scheduledDate: "2027-02-30", amount: 1 },
      { scheduledDate: new Date(0), amount: 1 },
      { scheduledDate: "2027-06-15", amount: NaN },
    ],
  });
}

describe("bad input on the real engine", () => {
  let engine, update;

  before(async () => {
    engine = await EngineStack.start();
    update = await engine.failing("up", badProgram);
  });
  after(() => engine.close());

  it("gives one error, which names the resource", () => {
    expect(update.errors).to.have.length(1);
    expect(update.errors[0]).to.include("resource 'careless' has a problem: 6 problems\n");
  });

  for (const [mistake, line] of Object.entries({
    "a computed float": /items\[0\]\.amount: 0\.30000000000000004 .*never rounded/,
    "a local date": /items\[1\]\.scheduledDate: .*YYYY-MM-DD/,
    "a day that does not exist": /items\[2\]\.scheduledDate: "2027-02-30"/,
    "a Date": /items\[3\]\.scheduledDate: .* Date/,
    NaN: /items\[4\]\.amount: NaN/,
    "a misspelt argument": /descripton: .*description/,
  })) {
    it(`gives the path and the cause of ${mistake}`, () => expect(update.errors[0]).to.match(line));
  }

  it("sends Zuora nothing", () => expect(update.requests).to.deep.equal([]));

  it("prints nothing internal", () => expectClean(update));
});

describe("a schedule with a collected payment, on the real engine", () => {
  const program = (firstDate) => () => {
    new PaymentSchedule("arrears", {
      accountNumber: "A00000001",
      items: [{ key: "first", scheduledDate: firstDate, amount: 100 }, ...payments({ "2027-06-15": 100 })],
    });
  };
  let engine, postponed, replaced, settled;

  before(async () => {
    engine = await EngineStack.start();
    await engine.up(program("2027-01-15"));
    engine.zuora.advanceTo("2027-01-20");
    postponed = await engine.failing("up", program("2027-02-15"));
    replaced = await engine.failing("up", program("2027-01-15"), {
      replace: [urnOf("arrears")],
    });
    settled = await engine.preview(program("2027-01-15"));
  });
  after(() => engine.close());

  const ownErrors = ({ errors }) => errors.filter((error) => !error.endsWith("update failed"));

  it("refuses to postpone that payment, with the line to restore", () => {
    expect(ownErrors(postponed)).to.have.length(1);
    expect(ownErrors(postponed)[0]).to.include("arrears: ").and.include('scheduledDate: "2027-01-15"');
    expect(postponed.writes).to.deep.equal([]);
  });

  it("refuses --replace before anything is cancelled", () => {
    expect(ownErrors(replaced)).to.have.length(1);
    expect(ownErrors(replaced)[0]).to.include("cannot be replaced");
    expect(replaced.writes).to.deep.equal([]);
  });

  it("prints nothing internal", () => expectClean(postponed, replaced));

  it("previews empty afterwards", () => expectEmpty(settled));
});
