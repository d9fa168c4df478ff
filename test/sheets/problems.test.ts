import { truncateSync } from "node:fs";
import path from "node:path";
import { crc32, deflateRawSync } from "node:zlib";
import { expect } from "chai";
import iconv from "iconv-lite";
import { describe, it } from "mocha";
import { readBook, requestFor } from "../../sheets";
import { fixture, folderWith, lines, problemsOf, remove } from "./support";

const PAYMENTS = "Schedule,Account,Date,Amount";
const AGREEMENTS =
  "Schedule,Account,Start date,Period,Occurrences,Amount,Total amount,Skip,Original date,Date";
const INVOICES = "Schedule,Account,Orders,Run date,Amount,Percentage";
const ROW = "a,A1,2027-01-15,100";

/** An archive of one file, which claims to unpack to `size`. */
function zipOf(name, content, size) {
  const packed = deflateRawSync(content);
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const facts = Buffer.concat([
    Buffer.from([20, 0, 0, 0, 8, 0]),
    words(0, crc32(content), packed.length, size, name.length),
  ]);
  const file = Buffer.concat([words(0x04034b50), facts, Buffer.from(name), packed]);
  const directory = Buffer.concat([
    words(0x02014b50),
    Buffer.alloc(2),
    facts,
    Buffer.alloc(14),
    Buffer.from(name),
  ]);
  return Buffer.concat([
    file,
    directory,
    words(0x06054b50, 0, 0x10001, directory.length, file.length),
    Buffer.alloc(2),
  ]);
}

/** Each case is a file's lines, and then a pattern for every problem, in order. */
function cases(table) {
  for (const [name, entries] of Object.entries<(string | RegExp)[]>(table)) {
    it(name, () => {
      const problems = problemsOf(lines(...entries.filter((entry) => typeof entry === "string")));
      const patterns = entries.filter((entry) => entry instanceof RegExp);
      expect(problems, problems.join("\n")).to.have.length(patterns.length);
      for (const [index, pattern] of patterns.entries()) expect(problems[index]).to.match(pattern);
    });
  }
}

describe("a cell that could be misread", () => {
  cases({
    "a date in either order": [
      PAYMENTS,
      "a,A1,03/04/2027,1",
      /^plans.csv, cell C2: "03\/04\/2027" could be 3 April 2027 or 4 March 2027.*dateOrder/,
    ],
    "dates that contradict": [
      PAYMENTS,
      "a,A1,13/04/2027,1",
      "a,A1,04/14/2027,1",
      /C2: .*in C2 has the day first, but .*in C3 has the month first.*dateOrder/,
      /C3: /,
    ],
    "a short year at either end": [PAYMENTS, "a,A1,27-01-28,1", /C2: .*27 January 2028 or 28 January 2027/],
    "no day of the calendar, a time and a serial number": [
      PAYMENTS,
      "a,A1,2027-02-30,1",
      "a,A1,2027-01-15 23:00,1",
      "a,A1,46402,1",
      /C2: .*calendar/,
      /C3: .*time of day/,
      /C4: .*Format the cell as a date/,
    ],
    "either decimal mark": [
      PAYMENTS,
      'a,A1,2027-01-15,"1,250"',
      "a,A1,2027-02-15,1.250",
      /D2: "1,250" could be 1250 or 1.25.*decimalMark/,
      /D3: /,
    ],
    "marks that contradict": [
      PAYMENTS,
      'a,A1,2027-01-15,"1,50"',
      "a,A1,2027-02-15,1.50",
      "a,A1,2027-03-15,1.250",
      /D4: .*decimal comma, but .*decimal point/,
    ],
    "another currency": [
      `${PAYMENTS},Currency`,
      "a,A1,2027-01-15,€100,USD",
      "b,A1,2027-01-15,$100,EUR",
      /D2: is in €, but the row's currency is USD/,
      /D3: is in \$/,
    ],
    "another currency in the heading": [
      "Schedule,Account,Date,Amount (EUR),Currency",
      `${ROW},USD`,
      /D2: is in EUR/,
    ],
    "two currencies and no column": [
      PAYMENTS,
      "a,A1,2027-01-15,€100",
      "a,A1,2027-02-15,£100",
      /D3: is in £, but row 2 is in €/,
    ],
    "parts of a cent or a yen": [
      `${PAYMENTS},Currency`,
      "a,A1,2027-01-15,333.3333333333333,",
      "b,A1,2027-01-15,100.5,JPY",
      /D2: .*not a whole number of cents/,
      /D3: .*more decimals than JPY/,
    ],
    "what is no amount": [
      PAYMENTS,
      ...["=1000/3", "#REF!", "1.5k", "(100)", "0", "1.25E+03", "10%", "1 0"].map(
        (amount) => `a,A1,2027-01-15,${amount}`,
      ),
      /formula/,
      /shows #REF!/,
      /not a number/,
      /more than zero/,
      /more than zero/,
      /scientific/,
      /percentage/,
      /not a number/,
    ],
    "an id that Excel destroyed": [PAYMENTS, "a,4.03E+31,2027-01-15,1", /B2: "4.03E\+31" .*digits are lost/],
  });

  it("is one that contradicts an option", () => {
    const problems = problemsOf(lines(PAYMENTS, "a,A1,15/01/2027,249.50"), {
      dateOrder: "MDY",
      decimalMark: ",",
    });
    expect(problems.join("\n")).to.match(/C2: .*as dateOrder says.*\n.*D2: .*as decimalMark says/);
  });

  it("is named by sheet and cell in a workbook", () => {
    const causes = (name) =>
      problemsOf({ "a.xlsx": fixture(name) }).map((text) => text.replace("a.xlsx, sheet ", ""));
    const expected = [
      /^"Plans", cell D2: .*cents/,
      /D3: shows #REF!/,
      /F4: .*digits are lost/,
      /D5: is in €/,
      /C6: .*time of day/,
      /C7: .*not a date/,
      /D8: is a percentage/,
      /D10: is merged/,
      /D11: shows #N\/A/,
      /^"Draft", row 1: the headings lack "Date".*sheet option/,
    ];
    const found = causes("libreoffice-bad-cells.xlsx");
    expect(found).to.have.length(expected.length);
    for (const [index, pattern] of expected.entries()) expect(found[index]).to.match(pattern);
    const unsaved = causes("openpyxl-unsaved-formulas.xlsx").map(
      (text) => /cell (\w+): is a formula with no saved value/.exec(text)?.[1],
    );
    expect(unsaved).to.deep.equal(["E5", "F5", "F2", "H3", "F4"]);
  });
});

describe("headings that could be misread", () => {
  cases({
    "a misspelling": [
      `${PAYMENTS},Curency,Region_c,Inovice`,
      ROW,
      /E1: the heading "Curency" looks like "Currency"/,
      /F1: .*"Region__c"/,
      /G1: .*"Invoice"/,
    ],
    "a misspelling of one that is needed": ["Schedule,Acount,Date,Amount", ROW, /B1: .*looks like "Account"/],
    "a unit": ["Schedule,Account,Date,Amount (cents)", ROW, /D1: .*looks like "Amount"/],
    "two with one meaning": [
      `${PAYMENTS},Due date`,
      `${ROW},2027-02-15`,
      /E1: "Due date" and "Date" in column C both mean Date/,
    ],
    "half of an agreement's": [
      `${PAYMENTS},Period,Occurrences`,
      `${ROW},Monthly,12`,
      /row 1: the headings lack "Start date"/,
    ],
    "orders with no run date": [`${PAYMENTS},Orders`, `${ROW},O-1`, /row 1: the headings lack "Run date"/],
    "a skip among payments": [`${PAYMENTS},Skip`, `${ROW},yes`, `${ROW},no`, /E2: "Skip" works only in/],
    "none at all": [ROW, /^plans.csv: has no row of headings/],
  });
});

describe("a row that could be lost", () => {
  cases({
    "above the headings": [ROW, PAYMENTS, "b,A2,2027-01-15,1", /row 1: looks like data/],
    "inside stray quotation marks": [
      `${PAYMENTS},Comment`,
      `${ROW},"call`,
      "b,A2,2027-01-15,1,",
      'c,A3,2027-01-15,1,5"',
      /E2: has whole rows inside it/,
    ],
    "after an open quotation mark": [PAYMENTS, ROW, '"b,A2,2027-01-15,1', /A3: opens a quotation mark/],
    "with another delimiter": [
      `Customer,${PAYMENTS}`,
      `Acme,${ROW}`,
      "Globex;b;A2;2027-01-15;1",
      /A3: holds a whole row/,
    ],
    "with a bare comma in its amount": [
      `${PAYMENTS},Comment`,
      "a,A1,2027-01-15,1,249.50,",
      /D2: "1,249.50" has been split/,
    ],
    "with more cells than headings": [PAYMENTS, `${ROW},late`, /E2: has no heading/],
    "with no date, and not the sum": [PAYMENTS, ROW, ",,,90", /C3: is empty/],
    "with no account, where no column names it": [
      "Account,Date,Amount",
      "A1,2027-01-15,1",
      ",2027-02-15,1",
      /A3: is empty/,
    ],
    "on the line of the headings": [
      `${PAYMENTS},Comment${ROW}`,
      "b,A2,2027-01-15,1",
      /row 1: has a row of data after/,
    ],
    "with no date, and a remark that begins with total": [
      `${PAYMENTS},Comment`,
      ROW,
      ",,,90,total due",
      /C3: is empty/,
    ],
    "with nothing to continue": [PAYMENTS, ",A1,2027-01-15,1", /A2: starts no schedule/],
    "that may be a total or a milestone": [
      INVOICES,
      "a,A1,O-1,2027-01-15,400,",
      ",,,,400,",
      /E3: could be a total or an invoice/,
    ],
    "in a merge conflict": [PAYMENTS, "<<<<<<< HEAD", ROW, /B2: is empty/, /C2: is empty/, /D2: is empty/],
  });

  it("is one that was cut off", () => {
    const text = lines(`${PAYMENTS},Currency`, `${ROW},EUR`, "b,A2,2027-01-15,249.50,EUR");
    expect(problemsOf(text.slice(0, -9)).join()).to.match(/row 3: .*may be cut off/);
  });
});

describe("rows that make no schedule", () => {
  cases({
    "two accounts": [PAYMENTS, ROW, ",A2,2027-02-15,1", /B3: is "A2", but row 2 of "a" has "A1"/],
    "nearly one name": [PAYMENTS, ROW, "A,A1,2027-02-15,1", /A3: "A" is almost "a" in plans.csv, row 2/],
    "a total that is not the sum": [
      `${PAYMENTS},Total amount`,
      `${ROW},150`,
      /E2: is 150, but the items add up to 100/,
    ],
    "limits of the provider, beside other problems": [
      `${PAYMENTS},Run hour,Key,Description`,
      `${ROW},24,k,`,
      `a,A1,2027-02-15,some,,k,${"x".repeat(256)}`,
      /E2: 24 is not a whole number from 0 to 23/,
      /D3: /,
      /F3: "k" is in row 2 too/,
      /G3: .*256 characters/,
    ],
    "too many payments": [
      PAYMENTS,
      ...Array(1000).fill(ROW),
      /row 2: in "a", its 1000 rows are over the limit of 999/,
    ],
    "two sets of terms": [
      AGREEMENTS,
      "a,A1,2027-01-15,Monthly,3,10",
      "a,A1,2027-01-15,Monthly,3,10",
      /row 3: gives terms for "a", as row 2 does/,
    ],
    "both amounts and neither": [
      AGREEMENTS,
      "a,A1,2027-01-15,Monthly,3,10,30",
      "b,A1,2027-01-15,Daily,3",
      /G2: .*so is Amount/,
      /D3: .*not a period/,
      /F3: is empty/,
    ],
    "overrides that say nothing, or one thing twice": [
      AGREEMENTS,
      "a,A1,2027-01-15,Monthly,3,10,,,,2027-01-16",
      "a,,,,,,,,2027-02-15",
      "a,,,,,5,,,2027-02-15",
      "b,,,,,5,,,2027-02-15",
      /J2: is for one payment/,
      /row 3: .*changes nothing/,
      /I4: is in row 3 too/,
      /A5: "b" has only overrides/,
    ],
    "a quarter that is not one": [
      AGREEMENTS,
      "a,A1,2027-01-15,Quarterly,3,10,,2027-02-15",
      /H2: 2027-02-15 is not one of the schedule's dates/,
    ],
    "invoices on one date, short of 100%": [
      INVOICES,
      "a,A1,O-1,2027-01-15,,40",
      "a,A1,O-1,2027-01-15,,50",
      /row 2: in "a", the percentages add up to 90/,
      /D3: .*is in row 2 too/,
    ],
  });
});

describe("files that cannot be read", () => {
  it("are all reported together", () => {
    const files = {
      "in/a.csv": lines(PAYMENTS, ROW),
      "in/b.csv": lines(PAYMENTS, ROW),
      "in/empty.csv": "",
      "in/headings.csv": lines(PAYMENTS),
      "in/locked.xlsx": Buffer.from("d0cf11e0a1b11ae1", "hex"),
      "in/mixed.csv": Buffer.concat([
        Buffer.from(lines(PAYMENTS, `ü${ROW}`)),
        Buffer.from(`é${ROW}`, "latin1"),
      ]),
      "in/old.xls": "",
      "in/russian.csv": iconv.encode(lines(PAYMENTS, `Иванов${ROW}`), "windows-1251"),
      "in/short.xlsx": fixture("libreoffice.xlsx").subarray(0, 5000),
      "none/README.md": "",
    };
    const starts = problemsOf(files, { paths: ["in", "none", "gone.csv"] }).map(
      (text) => text.split(/\. |, or /)[0],
    );
    expect(starts).to.deep.equal([
      "in/old.xls: is in a format that is not read",
      "none: has no .csv, .tsv or .xlsx file",
      "gone.csv: there is no such file or folder",
      "in/empty.csv: is empty",
      "in/headings.csv: has headings, but no rows",
      "in/locked.xlsx: is an old Excel workbook (.xls)",
      "in/mixed.csv: mixes UTF-8 with another encoding",
      "in/russian.csv: is neither Unicode nor Windows-1252 (Western European) text",
      "in/short.xlsx: is a damaged workbook",
      'in/b.csv, cell A2: "a" is in in/a.csv, row 2 too',
    ]);
  });

  it("include a workbook without the sheet that was asked for", () => {
    expect(problemsOf({ "a.xlsx": fixture("openpyxl.xlsx") }, { sheet: "Plans" })[0]).to.include(
      'has no sheet "Plans", only "Read me", "Payments"',
    );
  });

  it("include those past a limit", () => {
    expect(problemsOf(`${PAYMENTS}\n${"x\n".repeat(500_001)}`)[0]).to.include("more than 500,000 rows");
    expect(problemsOf(`${PAYMENTS}\n${",".repeat(20_000)}`)[0]).to.include("more columns than");
    const base = folderWith({ "big.csv": "" });
    truncateSync(path.join(base, "big.csv"), 50 * 1024 * 1024 + 1);
    expect(() => readBook({ ...requestFor("big.csv"), base })).to.throw("larger than 50 MB");
    remove(base);
  });

  it("include a workbook that unpacks to far more than its size, whatever it declares", () => {
    const sheet = Buffer.from(`<worksheet>${" ".repeat(9_000_000)}</worksheet>`);
    const problemWith = (size) => problemsOf({ "a.xlsx": zipOf("xl/workbook.xml", sheet, size) })[0];
    expect(problemWith(sheet.length)).to.match(/unpacks to 9 MB. The limit is 100 times/);
    expect(problemWith(1000)).to.include("is a damaged workbook");
  });
});

describe("options", () => {
  it("are checked before any file is read", () => {
    expect(() => requestFor([])).to.throw("paths: a list must not be empty");
    expect(() => requestFor("a", { dateorder: "DMY" })).to.throw("Did you mean dateOrder?");
    expect(() => requestFor("a", { decimalMark: "comma" })).to.throw('is not one of ".", ","');
    expect(() => requestFor("a", { columns: { Kunde: "Acount" } })).to.throw('Did you mean "Account"?');
  });

  it("make a misspelling of one's own heading an error too", () => {
    const [problem] = problemsOf(lines(`${PAYMENTS},Wahrung`, `${ROW},EUR`), {
      columns: { Währung: "Currency" },
    });
    expect(problem).to.include('"Wahrung" looks like "Currency"');
  });
});
