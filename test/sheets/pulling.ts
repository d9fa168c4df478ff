import { expect } from "chai";
import { planPull } from "../../gitops/pull/outcomes";
import { hostedProviders, Run } from "../../provider/tooling";
import { bookOf, programOf } from "./support";

/** Pulls a simulated stack's schedules into one file's content. Returns the outcomes and the new content. */
export async function pullInto(world, content, { name = "plans.csv", ...options } = {}) {
  const run = new Run({
    config: () => undefined,
    env: world.zuora.env,
    print: () => {},
    system: world.system,
  });
  const [providers, today] = [hostedProviders(run), await run.today()];
  const schedules = await Promise.all(
    [...world.state.values()].map(async ({ type, id, outputs }) => ({
      ...(await providers[type].inspect(id, outputs)),
      type,
      today,
    })),
  );
  const books =
    content === undefined
      ? []
      : [{ request: { paths: [name], options, base: "/" }, book: bookOf({ [name]: content }, options) }];
  const { outcomes, files } = planPull(schedules, books);
  return { outcomes, after: files[0]?.after ?? Buffer.from(content ?? "") };
}

/** Notices about a schedule itself, which no edit of a sheet is meant to end. */
const FACTS =
  /^(payment-failed|cancel-date-set|partly-paid|paid-twice|document-.*|uneven-gap|other-payments|ordinary-billing)$/;

/** Checks what `pull` promises: the preview and the apply of the new content have no write and no notice. */
export async function expectSettled(world, content, options = {}) {
  const program = programOf(bookOf(content, options));
  for (const result of [
    await world.preview(program),
    await world.up(program),
    await world.expectNoChanges(program),
  ]) {
    expect(result.errors).to.deep.equal([]);
    expect(result.writes).to.deep.equal([]);
    const reports = Object.values(result.reports).filter(({ action }) => action !== "remove");
    expect(reports.flatMap(({ items, fields }) => [...items, ...fields])).to.deep.equal([]);
    expect(reports.flatMap(({ notices }) => notices).filter(({ code }) => !FACTS.test(code))).to.deep.equal(
      [],
    );
  }
}
