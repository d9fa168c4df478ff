import { expect } from "chai";
import fc from "fast-check";
import { describe, it } from "mocha";
import { schedulesIn } from "../../sheets/book";
import { problemText } from "../../sheets/problems";
import { readFile } from "../../sheets/read-file";
import { fixture, FOUR_SCHEDULES, lines } from "./support";

const RUNS = Number(process.env.SHEET_RUNS ?? 1);
const SETTINGS = { seed: 20270115, endOnFailure: true };

/** The schedules, or nothing where the file was refused in words. A crash fails the test. */
function outcomeOf(file, bytes) {
  const reading = readFile(file, () => bytes, {});
  for (const problem of reading.problems)
    expect(problemText(problem))
      .to.match(new RegExp(`^${file}[:,] .{20,}[.?]$`))
      .and.not.match(/undefined|NaN|\[object/);
  return reading.problems.length > 0 ? undefined : schedulesIn(reading);
}

const CSV = {
  payments: [
    "Schedule,Account,Date,Amount,Comment",
    'acme,A1,2027-01-15,"1,000.00",late',
    "globex,A2,2027-02-15,249.50,",
    "hooli,A3,15 Mar 2027,7,ok",
    "initech,A4,2027-04-15,80.25,",
  ],
  "an ignored column first": [
    "Customer;Schedule;Account;Date;Amount",
    "Acme;acme;A1;15.01.2027;1.000,00",
    "Globex;globex;A2;15.02.2027;249,50",
    "Hooli;hooli;A3;15.03.2027;7",
  ],
  agreements: [
    "Schedule,Account,Start date,Period,Occurrences,Amount,Skip,Agreed by",
    "acme,A1,2027-01-31,Monthly,12,100,2027-04-30,Sales",
    "globex,A2,2027-01-31,Quarterly,3,50,,",
    "hooli,A3,2027-01-04,Weekly,8,25,,Sales",
  ],
  invoices: [
    "Schedule\tAccount\tOrders\tRun date\tAmount\tName",
    "acme\tA1\tO-1\t2027-01-11\t800\tSigned",
    "globex\tA2\tO-2\t\t300\tPilot",
    "hooli\tA3\tO-3\t2027-03-01\t5\t",
  ],
};

const position = fc.nat();
const edit = fc.oneof(
  fc.tuple(
    position,
    fc.nat(1),
    fc.constantFrom(...'""",;\t\n\r \'#=-.09ax\0\xff\xc3').map((mark) => Buffer.from(mark, "latin1")),
  ),
  fc.tuple(position, fc.integer({ min: 1, max: 3 }), fc.constant(Buffer.alloc(0))),
);

function edited(bytes, edits) {
  return edits.reduce(
    (old, [at, removed, inserted]) =>
      Buffer.concat([old.subarray(0, at % old.length), inserted, old.subarray((at % old.length) + removed)]),
    bytes,
  );
}

describe("a damaged file", () => {
  for (const [name, rows] of Object.entries(CSV)) {
    it(`of ${name} gives a clear error or as many schedules`, () => {
      const bytes = Buffer.from(lines(...rows));
      expect(outcomeOf("a.csv", bytes)).to.have.length(rows.length - 1);
      let refused = 0;
      const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
        const damaged = edited(bytes, edits);
        const schedules = outcomeOf("a.csv", damaged);
        if (schedules)
          expect(schedules.length, JSON.stringify(damaged.toString())).to.be.at.least(rows.length - 1);
        else refused++;
      });
      fc.assert(property, { ...SETTINGS, numRuns: 300 * RUNS });
      expect(refused).to.be.within(100 * RUNS, 290 * RUNS);
    });
  }

  it("that is a workbook gives a clear error or the very same schedules", () => {
    const flip = fc.tuple(position, fc.constant(1), fc.uint8Array({ minLength: 1, maxLength: 1 }));
    const cut = fc.tuple(position, fc.integer({ min: 1, max: 10_000 }), fc.constant(Buffer.alloc(0)));
    const books = ["libreoffice.xlsx", "openpyxl.xlsx", "xlsxwriter-inline.xlsx"].map(fixture);
    const property = fc.property(fc.constantFrom(...books), fc.oneof(flip, flip, cut), (bytes, one) => {
      const schedules = outcomeOf("a.xlsx", edited(bytes, [one]));
      if (schedules)
        expect(Object.fromEntries(schedules.map(({ name, args }) => [name, args]))).to.deep.equal(
          FOUR_SCHEDULES,
        );
    });
    fc.assert(property, { ...SETTINGS, numRuns: 200 * RUNS });
  });

  it("of any bytes gives a clear error", () => {
    const start = fc.constantFrom("", "PK\x03\x04", "\xff\xfe", 'sep="\n', "sep= \n", `${CSV.payments[0]}\n`);
    const property = fc.property(start, fc.uint8Array({ maxLength: 200 }), (head, rest) => {
      expect(outcomeOf("a.csv", Buffer.concat([Buffer.from(head, "latin1"), rest]))).to.equal(undefined);
    });
    fc.assert(property, { ...SETTINGS, numRuns: 200 * RUNS });
  });
});
