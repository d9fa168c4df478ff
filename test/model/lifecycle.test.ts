import { expect } from "chai";
import fc from "fast-check";
import { describe, it } from "mocha";
import { newCounts, runSequence, sequences } from "./model";

describe("random histories of edits, collections, changes in Zuora, crashes and lost state", () => {
  it("keep every promise after every step", async () => {
    const counts = newCounts();
    await fc.assert(
      fc.asyncProperty(sequences, (sequence) => runSequence(sequence, counts)),
      { seed: 20270115, numRuns: 60, includeErrorInReport: true },
    );
    expect(counts.applies).to.be.above(100);
    expect(counts.refusals).to.be.above(10);
  });
});
