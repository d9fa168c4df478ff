import { expect } from "chai";
import iconv from "iconv-lite";
import { describe, it } from "mocha";
import { ACME, argsIn, bookOf, fixture, FOUR_SCHEDULES, lines, problemsOf, read } from "./support";

const CLEAN = lines(
  "Schedule,Account,Invoice,Date,Amount",
  "müller,A00000001,INV00000042,2027-01-15,1000.00",
  "müller,A00000001,INV00000042,2027-02-15,249.50",
);
const MARKED = `\ufeff${CLEAN}`;

const withCells = (date, amount) => lines("Schedule;Account;Date;Amount", `a;A1;${date};${amount}`);
const itemOf = (date, amount, options = {}) => read(withCells(date, amount), options).a.items[0];

describe("files as people save them", () => {
  const forms = {
    "a byte-order mark": MARKED,
    "UTF-16 with a mark": Buffer.from(MARKED, "utf16le"),
    "big-endian UTF-16": Buffer.from(MARKED, "utf16le").swap16(),
    "UTF-16 with no mark": Buffer.from(CLEAN, "utf16le"),
    "Windows-1252": iconv.encode(`Pläne – 1 €\n${CLEAN}`, "windows-1252"),
    "a decomposed accent in one row": CLEAN.replace("ü", "u\u0308"),
    semicolons: CLEAN.replaceAll(",", ";"),
    tabs: CLEAN.replaceAll(",", "\t"),
    "sep=": `sep=~\r\n${CLEAN.replaceAll(",", "~")}`,
    CRLF: CLEAN.replaceAll("\n", "\r\n"),
    CR: CLEAN.replaceAll("\n", "\r"),
    "mixed line ends, and none at the end": CLEAN.replace("\n", "\r\n").trimEnd(),
    "a title that has the other delimiter": `Plans, agreed, by Collections\nAccount;A00000001\n\n${CLEAN.replaceAll(",", ";")}`,
    "empty rows and columns": CLEAN.replace(/^(?=.)/gm, ",").replaceAll("\n", ",,\n,,,,,,,\n\n"),
    "a row of totals": `${CLEAN}Grand total,,,,"1,249.50"\n`,
    "a total under the dates": `${CLEAN},,,Total:,1249.5\n`,
    "a total with no label": `${CLEAN},,,,1249.50\n`,
    "padding and no-break spaces": CLEAN.replaceAll(",", " \u00a0,\u200b "),
    "every cell quoted": CLEAN.replace(/[^,\n]+/g, ' "$&" '),
    "the headings repeated": CLEAN.replace("1000.00\n", `1000.00\n${CLEAN.split("\n")[0]}\n`),
    "a line break in an ignored cell": CLEAN.replace("Amount", "Amount,Comment").replace(
      "1000.00",
      '1000.00,"call\r\nfirst, then write"',
    ),
  };
  for (const [form, content] of Object.entries(forms))
    it(`reads ${form}`, () => expect(read(content)).to.deep.equal({ müller: ACME }));

  it("reads amounts", () => {
    const amounts = [
      "1,249.50",
      "1.249,50",
      "1 249,50",
      "1\u202f249,50 €",
      "$1,249.50",
      "1'249.50",
      "USD 1249.5",
      "1249,5",
      "1249.5000000000002",
      "1.24950E+03",
      "１２４９．５",
    ];
    for (const amount of amounts) expect(itemOf("2027-01-15", amount).amount, amount).to.equal("1249.50");
    expect(itemOf("2027-01-15", "1,24,950.00").amount).to.equal("124950.00");
    expect(itemOf("2027-01-15", "1.000.000").amount).to.equal("1000000.00");
    expect(itemOf("2027-01-15", "333.33000000000004").amount).to.equal("333.33");
  });

  it("reads dates", () => {
    const dates = [
      "15 Jan 2027",
      "15.01.2027",
      "1/15/2027",
      "15-Jan-27",
      "1/15/27",
      "15.1.27",
      "January 15th, 2027",
      "Fri, 15 January 2027",
      "2027/1/15",
      "20270115",
      "2027-01-15 00:00:00",
      "2027-01-15T00:00:00.000Z",
      "1/15/2027 12:00 AM",
    ];
    for (const date of dates) expect(itemOf(date, "1").scheduledDate, date).to.equal("2027-01-15");
  });

  it("settles a date and an amount by the file's other cells, or by an option", () => {
    const item = { scheduledDate: "2027-04-03", amount: "1250.00" };
    expect(read(`${withCells("03/04/2027", "1.250")}b;A2;13/04/2027;9,50\n`).a.items).to.deep.equal([item]);
    expect(itemOf("03/04/2027", "1.250", { dateOrder: "DMY", decimalMark: "," })).to.deep.equal(item);
    expect(itemOf("03/04/2027", "1.250", { dateOrder: "MDY", decimalMark: "." })).to.deep.equal({
      scheduledDate: "2027-03-04",
      amount: "1.25",
    });
  });

  it("does not take another file as evidence", () => {
    const files = {
      "a.csv": withCells("03/04/2027", "1"),
      "b.csv": withCells("13/04/2027", "1").replace("a;", "b;"),
    };
    expect(problemsOf(files)).to.have.length(1);
  });

  for (const name of [
    "openpyxl",
    "openpyxl-1904",
    "openpyxl-iso-dates",
    "xlsxwriter-inline",
    "libreoffice",
    "libreoffice-1904",
  ])
    it(`reads the workbook ${name}`, () =>
      expect(read({ "plans.xlsx": fixture(`${name}.xlsx`) })).to.deep.equal(FOUR_SCHEDULES));

  it("reads one sheet of a workbook", () => {
    expect(read({ "plans.xlsx": fixture("libreoffice.xlsx") }, { sheet: "milestones" })).to.have.keys(
      "initech",
    );
  });

  it("searches folders, passes over lock files, and reads a file once", () => {
    const files = {
      "emea/2027/PLANS.TSV": CLEAN.replaceAll(",", "\t"),
      "book.xlsx": fixture("openpyxl.xlsx"),
      "~$book.xlsx": "\x05Alice",
      ".~lock.book.xlsx#": "",
      "README.md": "",
    };
    const book = bookOf(files, { paths: [".", "book.xlsx"] });
    expect(argsIn(book)).to.deep.equal({ ...FOUR_SCHEDULES, müller: ACME });
    expect(book.ignoredFiles).to.deep.equal(["README.md"]);
  });
});
