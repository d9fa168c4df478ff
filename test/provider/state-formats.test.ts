import { expect } from "chai";
import { describe, it } from "mocha";
import { storedSchedules } from "../../gitops/engine/state";
import { readStored, withState } from "../../provider/pulumi/stored-state";
import format1 from "../fixtures/state-format-1.json";
import format2 from "../fixtures/state-format-2.json";

async function schedulesIn({ state }) {
  const schedules = await storedSchedules({ exportStack: async () => state });
  return schedules.toSorted((a, b) => a.urn.localeCompare(b.urn));
}
const itemsIn = ({ items, scheduleItems }) => items ?? scheduleItems;
const formatOf = ({ __memory }) => JSON.parse(__memory).format;

describe("the formats of state", () => {
  it("give the same items for the same program", async () => {
    const read = async (fixture) =>
      (await schedulesIn(fixture)).map(({ id, outputs }) =>
        itemsIn(readStored(id, outputs).outputs).map(({ id, ...terms }) => terms),
      );
    expect(await read(format2))
      .to.deep.equal(await read(format1))
      .and.have.length(3);
  });

  it("go from 1 to 2 at a write, and stay as they are at a refresh", async () => {
    const { id, outputs } = (await schedulesIn(format1)).find(({ hasSecrets }) => !hasSecrets);
    const stored = readStored(id, outputs);
    const [written, refreshed] = [withState(stored), withState(stored, outputs)];
    expect([formatOf(written), itemsIn(written)]).to.deep.equal([2, JSON.stringify(itemsIn(outputs))]);
    expect([formatOf(refreshed), itemsIn(refreshed)]).to.deep.equal([1, itemsIn(outputs)]);
    expect(withState(readStored(id, written), written)).to.deep.equal(written);
  });

  it("are refused with the cure if the items are damaged", async () => {
    const [{ id, outputs }] = await schedulesIn(format2);
    expect(() => readStored(id, { ...outputs, items: "[{" })).to.throw("pulumi state delete");
  });
});
