import { spawnSync } from "node:child_process";
import path from "node:path";
import { expect } from "chai";
import { after, describe, it } from "mocha";
import { ACME, fixture, folderWith, lines, remove } from "./support";

const DIST = path.join(__dirname, "..", "..", "dist");

describe("the built package", () => {
  const folder = folderWith({
    "in/plans.csv": lines(
      "Schedule,Account,Date,Amount,Currency,Status",
      "acme,A1,2027-01-15,1000,EUR,",
      "acme,A1,2027-01-15,1000,EUR,Cancelled",
      "Total,,,1500,,",
    ),
    "in/book.xlsx": fixture("libreoffice.xlsx"),
    "in/README.md": "",
    "own.csv": lines(
      "Schedule;Kunde;Invoice;Date;Amount",
      "acme;A00000001;INV00000042;15.01.2027;1.000",
      ";;;15.02.2027;249,5",
    ),
    "bad.csv": lines("Schedule,Account,Date,Amount", "a,A1,03/04/2027,1", 'a,A1,2027-05-01,"1,250"'),
    "loaded.js": `process.on("exit", () => require("fs").writeSync(3, Object.keys(require.cache).join("\\n")));`,
  });
  after(() => remove(folder));

  /** Runs Node with no variables at all, and says which packages it loaded. */
  function node(...args) {
    const options = { cwd: folder, env: {}, encoding: "utf8", stdio: ["ignore", "pipe", "pipe", "pipe"] };
    const { status, stdout, stderr, output } = spawnSync(
      process.execPath,
      ["-r", "./loaded.js", ...args],
      options,
    );
    return { status, stdout, stderr, loaded: output[3] };
  }
  const check = (...args) => node(path.join(DIST, "gitops", "cli.js"), "check", ...args);

  it("checks a folder, and says what it did not read", () => {
    const { status, stdout } = check("in");
    expect(status).to.equal(0);
    expect(stdout).to.equal(
      lines(
        'in/book.xlsx, sheet "Payments"',
        "  rows 4 to 5  acme-arrears  A00000001  2 payments, 2027-01-15 to 2027-02-15  1,249.50",
        "",
        'in/book.xlsx, sheet "Agreements"',
        "  row 2  globex  A00000002  12 monthly payments from 2027-01-31, 1 date skipped  1,200.00",
        "  row 3  hooli   A00000004  3 payments, 2027-01-31 to 2027-07-31                 1,000.00",
        "",
        'in/book.xlsx, sheet "Milestones"',
        "  rows 2 to 4  initech  A00000003  3 invoices, 2027-01-11, 2 with no date  100% of the orders",
        "",
        "in/plans.csv",
        "  rows 2 to 3  acme  A1  2 payments, 2027-01-15  2,000.00 EUR",
        "",
        "Ignored files: in/README.md",
        'in/book.xlsx: ignored sheets: "Read me"',
        'in/book.xlsx, sheet "Payments": ignored totals: row 7',
        'in/book.xlsx, sheet "Agreements": ignored columns: "Agreed by"',
        'in/plans.csv: ignored columns: "Status"',
        "in/plans.csv: ignored totals: row 4",
        'Warning: in/plans.csv, cell F3: says "Cancelled", but its column is ignored and the row still counts. Delete the row to cancel it.',
        "Warning: in/plans.csv, cell D4: is a total, but the rows above come to 2000. Check that none is missing.",
        'Warning: in/plans.csv, row 3: repeats row 2 of "acme", and both will be collected. Delete one if that is not meant.',
        "",
        "In all, to collect: 3,449.50 in the accounts' own currencies and 2,000.00 EUR.",
        "5 schedules in 2 files, and no problems.",
      ),
    );
  });

  it("prints arguments as JSON, without loading Pulumi, the HTTP client or SheetJS", () => {
    const { stdout, loaded } = check(
      "own.csv",
      "--json",
      "--column",
      "Kunde=Account",
      "--date-order",
      "DMY",
      "--decimal-mark",
      ",",
    );
    expect(JSON.parse(stdout)).to.deep.equal({ acme: ACME });
    expect(loaded)
      .to.include("csv-parse")
      .and.not.match(/@pulumi|axios|xlsx|provider.zuora/);
  });

  it("prints every problem and nothing else, and exits 1", () => {
    const { status, stdout, stderr } = check("bad.csv", "--json");
    expect([status, stdout]).to.deep.equal([1, ""]);
    expect(stderr).to.match(/^error: 2 problems\n {2}- bad.csv, cell C2: .*\n {2}- bad.csv, cell D3: .*\n$/);
  });

  it("loads no table library for a program that has no sheet", () => {
    const { loaded } = node(path.join(DIST, "sdk", "index.js"));
    expect(loaded)
      .to.include("schedules-from")
      .and.not.match(/csv-parse|xlsx|dist.sheets/);
  });
});
