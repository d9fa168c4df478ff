import { UserError } from "../../provider/core/errors";
import { plainJson, type JsonObject } from "../../provider/core/json";
import type { ResourceType } from "../../provider/core/pulumi";
import { withHiddenInput } from "../../provider/pulumi/hidden-input";
import { hostedProviders, type HostedProvider } from "../../provider/pulumi/host";
import { sizeOf } from "../../provider/rules/items";
import type { Sandbox } from "./sandbox";
import type { Scenario, Stage } from "./scenarios";

/** Calls the provider as Pulumi would to create, update and remove one resource, and checks Zuora after each. */
export async function runLifecycle(
  sandbox: Sandbox,
  name: string,
  { type, created, updated }: Scenario,
): Promise<void> {
  const urn = `urn:pulumi:live::live-check::pulumi-nodejs:dynamic/zuora:${type}::${name}`;
  const start = (): HostedProvider => hostedProviders(sandbox.newRun())[type];
  const check = async (olds: JsonObject, { args }: Stage): Promise<[HostedProvider, JsonObject]> => {
    const provider = start();
    const { inputs, failures } = await provider.check(
      olds,
      withHiddenInput(args, { urn, secrets: [], ignored: [] }),
    );
    if (!inputs) throw new UserError(failures?.[0]?.reason);
    return [provider, inputs];
  };
  const expectPending = async (step: string, id: string, expected: string[]): Promise<void> => {
    const [wanted, held] = [expected.join(", "), (await pendingItems(sandbox, type, id)).join(", ")];
    if (held !== wanted)
      throw new UserError(`after the ${step}, Zuora has [${held}] pending, not [${wanted}].`);
  };
  const expectApplied = async (
    step: string,
    stage: Stage,
    id: string,
    olds: JsonObject,
    outs: JsonObject,
  ): Promise<void> => {
    await expectPending(step, id, stage.pending);
    const [provider, inputs] = await check(olds, stage);
    if ((await provider.diff(id, outs, inputs)).changes)
      throw new UserError(`after the ${step}, the next preview is not empty.`);
  };

  const [creator, firstInputs] = await check({}, created);
  const { id, outs } = await creator.create(firstInputs);
  const firstOutputs = plainJson(outs);
  await expectApplied("create", created, id, firstInputs, firstOutputs);

  const [updater, inputs] = await check(firstInputs, updated);
  await updater.diff(id, firstOutputs, inputs);
  const outputs = plainJson((await updater.update(id, firstOutputs, inputs)).outs);
  await expectApplied("update", updated, id, inputs, outputs);

  await start().delete(id, outputs);
  await expectPending("removal", id, []);
}

async function pendingItems({ zuora }: Sandbox, type: ResourceType, id: string): Promise<string[]> {
  const items =
    type === "PaymentSchedule"
      ? (await zuora.payments.read(id))?.items
      : (await zuora.invoices.read(id))?.items.map((item) => ({ ...item, amount: sizeOf(item) }));
  return (items ?? [])
    .filter(({ status }) => status === "Pending")
    .map(({ date, amount }) => `${date?.slice(5) ?? "undated"} ${amount}`)
    .sort();
}
