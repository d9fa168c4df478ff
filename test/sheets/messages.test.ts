import { expect } from "chai";
import { describe, it } from "mocha";
import { inSheetWords } from "../../provider/core/sheet-words";
import { hostedProviders, Run } from "../../provider/tooling";
import { sourceOf } from "../../sheets";
import { inputsOf } from "../support/registration";
import { inWorld } from "../support/world";
import { bookOf, lines, programOf } from "./support";

const PAYMENTS = "Schedule,Account,Date,Amount";
const AGREEMENTS = "Schedule,Account,Start date,Period,Occurrences,Amount,Skip";

/** What the provider says in a preview of a sheet's one schedule, given its source as `schedulesFrom` sends it. */
async function previewOf(world, content) {
  const book = bookOf(content);
  const [schedule] = book.schedules;
  const printed = [];
  const run = new Run({
    config: () => undefined,
    env: world.zuora.env,
    print: (text) => printed.push(text),
    system: world.system,
  });
  const provider = hostedProviders(run)[schedule.type];
  const news = inputsOf(programOf(book), "dev", true).get(schedule.name);
  news.__zuora = JSON.stringify({ ...JSON.parse(news.__zuora), source: sourceOf(schedule) });
  const old = world.state.get(schedule.name);
  try {
    const { inputs, failures } = await provider.check(old?.inputs ?? {}, news);
    if (failures) return failures[0].reason;
    const changes = old && (await provider.diff(old.id, old.outputs, inputs)).changes;
    return printed.join("\n") || `changes: ${changes}`;
  } catch (error) {
    return error.message;
  }
}

const apply = (world, content) => world.apply(programOf(bookOf(content)));

describe("the provider's messages about a sheet", () => {
  it(
    "name the row of a refused payment, and the column that allows it",
    inWorld(async (world) => {
      const rows = ["a,A00000001,2027-01-15,100", "a,A00000001,2026-11-15,100"];
      expect(await previewOf(world, lines(PAYMENTS, ...rows))).to.match(
        /^a: plans.csv, row 3: .*add 2026-11-15 to the Allow backdated column/,
      );
      await apply(world, lines(`${PAYMENTS},Allow backdated`, rows[0], `${rows[1]},2026-11-15`));
      expect(world.payment.items).to.have.length(2);
    }),
  );

  it(
    "say which row to restore, and take a moved row for no change",
    inWorld(async (world) => {
      const rows = ["a,A00000001,2027-01-15,100", "a,A00000001,2027-02-15,200"];
      await apply(world, lines(PAYMENTS, ...rows));
      world.zuora.advanceTo("2027-01-20");
      expect(await previewOf(world, lines("Title", PAYMENTS, rows[1], "", rows[0]))).to.equal(
        "changes: false",
      );
      expect(await previewOf(world, lines(PAYMENTS, rows[1], "a,A00000001,2027-01-15,90"))).to.match(
        /^a: plans.csv, row 3: .*Restore a row with Date 2027-01-15 and Amount 100.00/,
      );
    }),
  );

  it("warn where other rows rely on the row that they name", () => {
    const [schedule] = bookOf(lines(PAYMENTS, "a,A1,2027-01-15,1", ",,2027-02-15,1")).schedules;
    expect(sourceOf(schedule).items).to.deep.equal({
      "2027-01-15": "row 2, whose name and account the next row needs",
      "2027-02-15": "row 3",
    });
  });

  it(
    "word a notice's remedy as cells",
    inWorld(async (world) => {
      const sheet = lines(AGREEMENTS, "a,A00000001,2027-01-15,Monthly,4,100");
      await apply(world, sheet);
      await world.inZuora("PUT", `/v1/payment-schedule-items/${world.itemOn("2027-02-15").id}/cancel`);
      expect((await previewOf(world, sheet)).replace(/\s+/g, " ")).to.match(
        /add 2027-02-15 to the Skip column and lower Occurrences by one.*\(plans.csv, row 2\)/,
      );
    }),
  );

  it(
    "refuse a symbol that is not the account's currency",
    inWorld(async (world) => {
      const preview = (account, amount) =>
        previewOf(world, lines(PAYMENTS, `a,${account},2027-01-15,${amount}`));
      expect(await preview("A00000001", "€100")).to.include(
        'plans.csv, cell D2 says "€", but the account is in USD',
      );
      expect(await preview("A00000031", "$100")).to.include('says "$", but the account is in EUR');
      expect(await preview("A00000031", "€100")).to.include("100.00 EUR");
    }),
  );

  it("have no argument or code left in them, and keep the user's own text", () => {
    const reworded = {
      'Declare it with { key: "my resource", scheduledDate: "2027-01-15", amount: "5.00" }, and remove any item that stood for it.':
        'Add a row with Key "my resource", Date 2027-01-15 and Amount 5.00, and delete any row that stood for it.',
      'To accept that, declare { runDate: "2027-01-15", percentage: "10" }.':
        "To accept that, make its row say Run date 2027-01-15 and Percentage 10.",
      'remove { scheduledDate: "2027-01-15", amount: "5.00" }, and add { scheduledDate: "2027-01-16", amount: "5.00" }, and set totalAmount to "9"':
        'delete a row with Date 2027-01-15 and Amount 5.00, and add a row with Date 2027-01-16 and Amount 5.00, and set Total amount to "9"',
      'declare overrides: { "2027-01-15": { acceptUnpaid: true }, "2027-02-15": { linkedPayments: ["p1", "p2"] } }':
        "have a row with Original date 2027-01-15, Accept unpaid TRUE, and a row with Original date 2027-02-15, Linked payments p1; p2",
      'change { runDate: "2027-01-15", amount: "5.00" } to { runDate: "2027-01-16", amount: "6.00" } and add { runDate: "2027-02-15", amount: "1.00" } to scheduleItems':
        "make the row with Run date 2027-01-15 and Amount 5.00 say Run date 2027-01-16 and Amount 6.00 and add a row with Run date 2027-02-15 and Amount 1.00",
      'add acceptUnpaid: true to the item, or add acceptUnpaid: true to { scheduledDate: "2027-01-15", amount: "5.00" }':
        "set Accept unpaid to TRUE in its row, or set Accept unpaid to TRUE in the row with Date 2027-01-15 and Amount 5.00",
      'remove acceptUnpaid from the override of "2027-01-15"':
        "clear Accept unpaid in the row with Original date 2027-01-15",
      'add "2027-01-15", "2027-02-15" to skip, remove the override of "2027-01-15" and move the override of "2027-02-15" to "2027-05-15" without any scheduledDate':
        "add 2027-01-15; 2027-02-15 to the Skip column, delete the row with Original date 2027-01-15 and put 2027-05-15 in place of the Original date 2027-02-15, without any Date",
      "To accept that, set paused: true.": "To accept that, set Paused to TRUE.",
      'If this resource was renamed, add the option aliases: [{ name: "<old name>" }]. To manage it, add adopt: "PS-7".':
        "If this schedule was renamed, give it its old name again. To manage it, set Adopt to PS-7.",
      "Remove the resource, or use a new resource name. Restore the program.":
        "Delete the schedule's rows, or use a new name in the Schedule column. Restore the sheet.",
    };
    for (const [text, expected] of Object.entries(reworded)) expect(inSheetWords(text)).to.equal(expected);
  });
});
