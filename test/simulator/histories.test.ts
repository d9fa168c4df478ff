import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { describe, it } from "mocha";
import { historyOf } from "./history";
import { playInWorkers } from "./pool";
import { storyOf } from "./shrink";

/** About a minute's worth on one core. */
const HISTORIES = 1000;

function simulate(...flags) {
  const args = ["--require", "tsx/cjs", path.join(__dirname, "cli.ts"), "--workers", "1", ...flags];
  return new Promise((resolve) =>
    execFile(process.execPath, args, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    ),
  );
}

describe("the simulator", () => {
  it(`finds nothing wrong in the first ${HISTORIES} histories`, async () => {
    const { failures, marks, counts } = await playInWorkers({ seed: 1, histories: HISTORIES, workers: 1 });
    if (failures.length > 0) expect.fail(`Seed ${failures[0].seed}:\n${failures[0].story}`);
    expect(counts.histories).to.equal(HISTORIES);
    expect(counts.writes).to.be.above(HISTORIES);
    expect(counts.remedies).to.be.above(HISTORIES / 4);
    expect(marks).to.include.keys("fault: kill", "action: adopt", "action: replace", "notice: repair-held");
  }).timeout(600_000);

  it("tells the same story each time for one seed, and another for the next", async () => {
    const story = await storyOf(historyOf(7));
    expect(await storyOf(historyOf(7))).to.equal(story);
    expect(await storyOf(historyOf(8))).not.to.equal(story);
  });

  it("finds a wrong result once a rule is disabled, and prints it shrunk, with the command that replays it", async () => {
    const { code, stdout } = await simulate("--without-rule", "5", "--histories", "500");
    expect(code).to.equal(1);
    expect(stdout).to.match(/WRONG \(silent-(unpaid|paid-twice)\)/);
    expect(stdout).to.match(/npm run simulate -- --histories 1 --seed \d+ --without-rule 5/);
    expect(stdout.match(/^\d{4}-\d\d-\d\d /gm)).to.have.length.below(16);
  });

  it("refuses a count that is no whole number", async () => {
    const { code, stderr } = await simulate("--histories", "1e3");
    expect([code, stderr.includes("Use a whole number")]).to.deep.equal([1, true]);
  });

  it("has an oracle that imports nothing from the provider", () => {
    const files = [
      "calendar.ts",
      ...readdirSync(path.join(__dirname, "oracle")).map((name) => `oracle/${name}`),
    ];
    const imports = files.flatMap(
      (file) => readFileSync(path.join(__dirname, file), "utf8").match(/(?<=from ")[^"]+/g) ?? [],
    );
    expect(imports.filter((target) => !/^(\.\/[\w-]+|\.\.\/calendar)$/.test(target))).to.deep.equal([]);
  });
});
