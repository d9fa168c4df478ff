import { expect } from "chai";
import { describe, it } from "mocha";
import { disagreements } from "../../gitops/engine/agreement";
import { diagnose } from "../../gitops/engine/diagnosis";
import { planRemovals } from "../../gitops/engine/removals";
import { otherChanges, programDigest, stepsOf } from "../../gitops/engine/steps";
import { failureOf } from "./rig";
import { bucket, report, urnOf } from "./samples";

const type = "pulumi-nodejs:dynamic/zuora:PaymentSchedule";
const event = (op, parts) => ({ op, type, urn: urnOf("a"), ...parts });
const replacement = (old) =>
  ["delete-replaced", "replace", "create-replacement"].map((op) => event(op, { old }));

describe("the engine's steps", () => {
  it("lists other resources, without the stack, default providers and reads", () => {
    const steps = stepsOf([
      event("create", {
        type: "pulumi:pulumi:Stack",
        urn: "urn:pulumi:dev::billing::pulumi:pulumi:Stack::billing-dev",
      }),
      event("update", {
        type: "pulumi:providers:aws",
        urn: "urn:pulumi:dev::billing::pulumi:providers:aws::default_6_1_0",
      }),
      event("read", { type: "pulumi:pulumi:StackReference", urn: "reference" }),
      ...["create-replacement", "replace", "delete-replaced"].map((op) => ({
        ...bucket(),
        op,
        diffs: ["name"],
      })),
      event("update"),
    ]);
    expect(otherChanges(steps).map(({ op, urn, properties }) => [op, urn, properties])).to.deep.equal([
      ["replace", bucket().urn, ["name"]],
    ]);
  });

  it("gives a program one digest before and after it is applied", () => {
    const digest = (op, amount, ...rest) =>
      programDigest(stepsOf([event(op, { new: { inputs: { amount } } }), ...rest]));
    expect(digest("create", 1, event("delete", { urn: urnOf("b") })))
      .to.equal(digest("same", 1))
      .and.not.equal(digest("same", 2));
  });

  const DISAGREEMENTS = [
    [
      "a program that never registered its stack",
      [event("delete", { type: "pulumi:pulumi:Stack" })],
      [],
      /did not reach Pulumi's engine/,
    ],
    ["a forced replacement", replacement({}), [report("a", "update")], /would cancel this schedule/],
    [
      "a replacement that retains the old schedule",
      replacement({ retainOnDelete: true }),
      [report("a", "replace")],
      /leave the old one running/,
    ],
    ["a schedule with no report", [event("create")], [], /did not report/],
    [
      "a change that the engine would skip",
      [event("same")],
      [report("a", "update")],
      /plans "same" but .* "update"/,
    ],
  ];
  for (const [name, events, reports, cause] of DISAGREEMENTS)
    it(`objects to ${name}`, () => expect(disagreements(stepsOf(events), reports).join()).to.match(cause));
});

describe("removals", () => {
  const state = [{ urn: urnOf("a"), id: "id-a", outputs: {}, deletedWith: bucket().urn }];
  const planned = (events, describeRemoval) =>
    planRemovals({
      steps: stepsOf(events),
      reports: [],
      state,
      providers: { PaymentSchedule: { describeRemoval } },
    });

  it("forgets a schedule that is deleted with another resource, and names it as the engine does", async () => {
    const underOldName = async () => report("before-alias", "remove");
    expect((await planned([event("delete")], underOldName))[0]).to.include({ action: "remove", name: "a" });
    const [forgotten] = await planned([event("delete"), { ...bucket(), op: "delete" }], underOldName);
    expect(forgotten).to.include({ action: "forget", calls: 0 });
  });

  it("names the customer where state does not, unless it has secrets", async () => {
    const customerFor = async (hasSecrets) => {
      const [{ customer }] = await planRemovals({
        ...{ steps: stepsOf([event("delete")]), reports: [], state: [{ ...state[0], hasSecrets }] },
        providers: { PaymentSchedule: { describeRemoval: async () => report("a", "remove") } },
        customerOf: async (account) => `The owner of ${account}`,
      });
      return customer;
    };
    expect([await customerFor(false), await customerFor(true)]).to.deep.equal([
      "The owner of A00000001",
      undefined,
    ]);
  });

  it("fails if one cannot be read", async () => {
    const error = await failureOf(
      planned([event("delete")], () => Promise.reject(new Error("a: Zuora is down"))),
    );
    expect(error.message).to.equal("a: Zuora is down");
  });
});

describe("the cause of a failed run", () => {
  const said = (severity, message, urn) => ({ severity, message, urn });

  it("is the provider's message and not Pulumi's copy, beside other resources' errors", () => {
    const entries = [{ urn: urnOf("a"), error: "a: refused" }];
    const diagnostics = [
      said("error", "rpc error: a: refused"),
      said("error", "no bucket", bucket().urn),
      said("error", "preview failed"),
    ];
    expect(diagnose({ entries, diagnostics })).to.deep.equal(["a: refused", "no bucket"]);
  });

  it("includes what a program wrote to stderr before it died", () => {
    const diagnostics = [
      said("info#err", "SyntaxError: \u001b[31mhere\n"),
      said("error", "exited with code 1\n"),
    ];
    expect(diagnose({ entries: [], diagnostics })).to.deep.equal([
      "SyntaxError: \\u001b[31mhere\nexited with code 1",
    ]);
  });

  it("is the command's complaint when no engine started", () => {
    const error = new Error(
      "code: -2\n stdout: \n stderr: Command failed: pulumi up\nerror: incorrect passphrase\n err?: Error\n    at x",
    );
    expect(diagnose({ error, entries: [], diagnostics: [] })).to.deep.equal(["incorrect passphrase"]);
  });
});
