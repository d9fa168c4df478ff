import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import iconv from "iconv-lite";
import { describe, it } from "mocha";
import { save } from "../../gitops/pull";
import { needsPerson, pullMarkdown } from "../../gitops/pull/summary";
import { inWorld, payment } from "../support/world";
import { expectSettled, pullInto } from "./pulling";
import { bookOf, fixture, folderWith, lines, programOf, remove } from "./support";

const PAYMENTS = "Schedule,Account,Date,Amount";
const AGREEMENTS = "Schedule,Account,Start date,Period,Occurrences,Amount,Total amount";
const OTHER = "z,A00000009,2027-06-30,1";

const scheduleOf = (world, name = "a") =>
  [...world.zuora.paymentSchedules(), ...world.zuora.invoiceSchedules()].find(
    ({ id }) => id === world.state.get(name).id,
  );
const itemUrl = (world, date, name?) =>
  `/v1/payment-schedule-items/${scheduleOf(world, name).items.find((item) => item.scheduledDate === date).id}`;
const edit = (date, body, name?) => (world) => world.inZuora("PUT", itemUrl(world, date, name), body);
const close = (date, how) => (world) => world.inZuora("PUT", `${itemUrl(world, date)}/${how}`);
const onSchedule = (method, route, body) => (world) =>
  world.inZuora(method, `/v1/payment-schedules/${scheduleOf(world).id}${route}`, body);
const add = (item) => onSchedule("POST", "/items", { items: [item] });
const cancelAll = onSchedule("PUT", "/cancel", { cancelDate: "2026-12-01" });

/** Applies a file, acts in Zuora, pulls, and expects exactly these bytes, with nothing left for a plan. */
function pulls(before, steps, after, options = {}) {
  return inWorld(async (world) => {
    await world.apply(programOf(bookOf(before, options)));
    for (const step of steps) await step(world);
    const result = await pullInto(world, before, options);
    expect(result.after.toString("latin1"), JSON.stringify(result.outcomes)).to.equal(
      Buffer.from(after).toString("latin1"),
    );
    await expectSettled(world, result.after, options);
  });
}

describe("pull keeps a file's own forms", () => {
  const german = (...rows) =>
    iconv.encode(
      [
        "Ratenpläne 2027;;;;",
        ";;;;",
        "SCHEDULE;Account number;Kunde;Due date;Amount",
        ...rows,
        ";;;;",
        "Total;;;;1.249,50",
        "",
      ].join("\r\n"),
      "windows-1252",
    );
  it(
    "in Windows-1252, with semicolons, continued rows and a total",
    pulls(
      german("a;A00000001 ;Müller;15.01.2027;1.000,00", ";;;15.02.2027;249,50"),
      [
        edit("2027-02-15", { scheduledDate: "2027-02-20", amount: 1200.5 }),
        add({ scheduledDate: "2027-03-01", amount: 7 }),
      ],
      german("a;A00000001 ;Müller;15.01.2027;1.000,00", ";;;20.02.2027;1.200,50", ";;;01.03.2027;7,00"),
    ),
  );

  const utf16 = (date, amount) =>
    Buffer.from(
      `\ufeffSchedule\tAccount\tDate\tAmount\tComment\ra\tA00000001\t ${date} \t${amount}\t"two\nlines"`,
      "utf16le",
    ).swap16();
  it(
    "in UTF-16, with tabs, padding, a line break in a cell and none at the end",
    pulls(
      utf16("15-Jan-27", "$100"),
      [edit("2027-01-15", { scheduledDate: "2027-09-03", amount: 80 })],
      utf16("03-Sep-27", "$80"),
    ),
  );

  const quoted = (...rows) =>
    `sep=,\n${[PAYMENTS, ...rows].map((row) => row.replace(/[^,]+/g, '"$&"')).join("\n")}`;
  it(
    "with sep=, every cell quoted, and month-first dates with a time",
    pulls(
      quoted("a,A00000001,1/15/2027 0:00,10.00"),
      [add({ scheduledDate: "2027-02-03", amount: 5 })],
      quoted("a,A00000001,1/15/2027 0:00,10.00", "a,A00000001,2/3/2027 0:00,5.00"),
    ),
  );

  it(
    "but writes a date in full where it replaces all that showed the order",
    pulls(
      lines(PAYMENTS, "a,A00000001,15/01/2027,10"),
      [edit("2027-01-15", { scheduledDate: "2027-02-03" })],
      lines(PAYMENTS, "a,A00000001,2027-02-03,10"),
    ),
  );

  it(
    "and follows the program's options",
    pulls(
      lines("Schedule;Kunde;Date;Amount", "a;A00000001;03.04.2027;1.250"),
      [edit("2027-04-03", { scheduledDate: "2027-05-06", amount: 2500 })],
      lines("Schedule;Kunde;Date;Amount", "a;A00000001;06.05.2027;2.500"),
      { dateOrder: "DMY", decimalMark: ",", columns: { Kunde: "Account" } },
    ),
  );
});

describe("pull accepts", () => {
  it(
    "a cancelled first payment, whose row held the schedule's own cells",
    pulls(
      lines(
        `${PAYMENTS},Run hour,Total amount`,
        OTHER,
        "a,A00000001,2027-01-15,10,6,30",
        ",,2027-02-15,20,,",
        ",,,31",
      ),
      [close("2027-01-15", "cancel")],
      lines(`${PAYMENTS},Run hour,Total amount`, OTHER, "a,A00000001,2027-02-15,20,6,20", ",,,21"),
    ),
  );

  it(
    "a payment that was collected on other terms, and a description that looks like a formula",
    pulls(
      lines(`${PAYMENTS},Description`, "a,A00000001,2027-01-15,10,", "a,A00000001,2027-02-15,20,Rest"),
      [
        edit("2027-01-15", { amount: 8 }),
        edit("2027-02-15", { description: "=1+1, ok" }),
        (world) => world.zuora.advanceTo("2027-01-20"),
      ],
      lines(`${PAYMENTS},Description`, "a,A00000001,2027-01-15,8,", 'a,A00000001,2027-02-15,20,"\'=1+1, ok"'),
    ),
  );

  it(
    "a cancelled schedule",
    pulls(
      lines(PAYMENTS, "a,A00000001,2027-01-15,10", OTHER, "a,,2027-02-15,10"),
      [cancelAll],
      lines(PAYMENTS, OTHER),
    ),
  );

  it(
    "a skip, a cancellation and an edit of an agreement, in columns that it adds",
    pulls(
      lines(AGREEMENTS, "a,A00000001,2027-01-15,Monthly,6,100,", "b,A00000002,2027-01-15,Monthly,6,100,"),
      [
        close("2027-02-15", "skip"),
        close("2027-03-15", "cancel"),
        edit("2027-04-15", { scheduledDate: "2027-04-20", amount: 50 }),
      ],
      lines(
        `${AGREEMENTS},Skip,Original date,New date`,
        "a,A00000001,2027-01-15,Monthly,5,100,,2027-02-15; 2027-03-15",
        "a,A00000001,,,,50,,,2027-04-15,2027-04-20",
        "b,A00000002,2027-01-15,Monthly,6,100,",
      ),
    ),
  );

  it(
    "new terms",
    pulls(
      lines(AGREEMENTS, "a,A00000001,2027-01-15,Monthly,6,100,"),
      [
        onSchedule("PUT", "", {
          period: "Weekly",
          periodStartDate: "2027-03-01",
          amount: 25,
          occurrences: 8,
        }),
      ],
      lines(AGREEMENTS, "a,A00000001,2027-03-01,Weekly,8,25,"),
    ),
  );

  it(
    "a cancelled quarter of a total",
    pulls(
      lines(`${AGREEMENTS},Skip`, "a,A00000001,2027-01-31,Quarterly,3,,1000,"),
      [close("2027-04-30", "cancel")],
      lines(`${AGREEMENTS},Skip`, "a,A00000001,2027-01-31,Quarterly,2,,666.67,2027-04-30"),
    ),
  );

  const loader =
    "IsNewPaymentSchedule,Account Number,Payment Schedule Number,IsNewItems,Items Scheduled Date,Items Amount";
  it(
    "changes to a Data Loader template",
    pulls(
      lines(loader, "TRUE,A00000001,a,TRUE,2027-01-15,10", "FALSE,,,TRUE,2027-02-15,20"),
      [close("2027-01-15", "cancel"), add({ scheduledDate: "2027-03-15", amount: 30 })],
      lines(loader, "TRUE,A00000001,a,TRUE,2027-02-15,20", "FALSE,,,TRUE,2027-03-15,30"),
    ),
  );

  const invoices = (paused, ...rows) =>
    lines(`Schedule,Account,Orders,Name,Run date,Percentage${paused}`, ...rows);
  it(
    "a milestone's date, new shares and a pause",
    pulls(
      invoices("", "a,A00000003,O-00001446,Signed,2027-01-11,10%", ",,,Go-live,,90%"),
      [
        async (world) => {
          const {
            id,
            scheduleItems: [first, second],
          } = scheduleOf(world);
          const scheduleItems = [
            { id: first.id, name: "Signed", runDate: "2027-01-11", percentage: 12.5 },
            { id: second.id, name: "Go-live", runDate: "2027-05-03", percentage: 87.5 },
          ];
          await world.inZuora("PUT", `/v1/invoice-schedules/${id}`, { scheduleItems });
          await world.inZuora("PUT", `/v1/invoice-schedules/${id}/pause`);
        },
      ],
      invoices(
        ",Paused",
        "a,A00000003,O-00001446,Signed,2027-01-11,12.5%,TRUE",
        ",,,Go-live,2027-05-03,87.5%",
      ),
    ),
  );
});

describe("pull leaves to a person", () => {
  it(
    "a schedule with an unapplied change, and pulls the others",
    inWorld(async (world) => {
      const sheet = (a, b) => lines(PAYMENTS, `a,A00000001,2027-01-15,${a}`, `b,A00000002,2027-01-15,${b}`);
      await world.apply(programOf(bookOf(sheet(10, 10))));
      for (const name of ["a", "b"]) await edit("2027-01-15", { amount: 20 }, name)(world);
      const { outcomes, after } = await pullInto(world, sheet(15, 10));
      expect(after.toString()).to.equal(sheet(15, 20));
      expect(outcomes.map(({ status }) => status)).to.deep.equal(["left", "rewritten"]);
      expect(outcomes[0].remarks[0]).to.include("not applied yet");
      expect(needsPerson({ outcomes, files: [] })).to.equal(true);
      expect((await pullInto(world, sheet(20, 20))).outcomes).to.deep.equal([]);
    }),
  );

  it(
    "a workbook, with the cells to change",
    inWorld(async (world) => {
      const book = fixture("libreoffice.xlsx");
      await world.apply(programOf(bookOf({ "plans.xlsx": book })));
      await edit("2027-02-15", { amount: 200 }, "acme-arrears")(world);
      const { outcomes, after } = await pullInto(world, book, { name: "plans.xlsx" });
      expect(after.equals(book)).to.equal(true);
      expect(outcomes).to.have.length(1);
      expect(outcomes[0]).to.deep.include({
        status: "to-edit",
        source: 'plans.xlsx, sheet "Payments", rows 4 to 5',
        changes: ['cell F5, Amount: change "249.5" to "200.00"'],
      });
    }),
  );

  it(
    "code, with the arguments to change unless they are secret",
    inWorld(async (world) => {
      const items = [{ scheduledDate: "2027-01-15", amount: 10 }];
      await world.apply({
        a: payment({
          accountNumber: "A00000001",
          startDate: "2027-01-15",
          period: "Monthly",
          occurrences: 3,
          amount: 10,
        }),
        b: payment({ accountNumber: "A00000002", items }),
        c: payment({ accountNumber: "A00000004", items }, { secrets: ["amount"] }),
      });
      await close("2027-02-15", "skip")(world);
      for (const name of ["a", "b", "c"]) await edit("2027-01-15", { amount: 77 }, name)(world);
      const { outcomes } = await pullInto(world, undefined);
      expect(Object.fromEntries(outcomes.map(({ name, changes }) => [name, changes]))).to.deep.equal({
        a: ['set skip to ["2027-02-15"]', 'set overrides["2027-01-15"] to { amount: "77.00" }'],
        b: [
          'in items, change { scheduledDate: "2027-01-15", amount: "10" } to { scheduledDate: "2027-01-15", amount: "77.00" }',
        ],
        c: [],
      });
    }),
  );

  const refusals = {
    "a file's last schedule": [lines(PAYMENTS, "a,A00000001,2027-01-15,10"), cancelAll, /last schedule/],
    "text that the file's encoding lacks": [
      iconv.encode(lines(`${PAYMENTS},Description`, "a,A00000001,2027-01-15,10,für"), "windows-1252"),
      edit("2027-01-15", { description: "請求" }),
      /encoding/,
    ],
    "a row that alone shows the order of other rows' dates": [
      lines(PAYMENTS, "a,A00000001,15/01/2027,10", "b,A00000002,03/04/2027,10"),
      cancelAll,
      /dateOrder/,
    ],
  };
  for (const [name, [content, step, reason]] of Object.entries(refusals)) {
    it(
      name,
      inWorld(async (world) => {
        await world.apply(programOf(bookOf(content)));
        await step(world);
        const { outcomes, after } = await pullInto(world, content);
        expect(after).to.deep.equal(Buffer.from(content));
        expect(outcomes[0].status).to.equal("to-edit");
        expect(outcomes[0].remarks.at(-1)).to.match(reason);
      }),
    );
  }
});

describe("pull's output", () => {
  it("writes no file if one was edited meanwhile", async () => {
    const folder = folderWith({ "a.csv": "old", "b.csv": "edited" });
    const files = ["a.csv", "b.csv"].map((name) => ({
      name,
      path: path.join(folder, name),
      before: Buffer.from("old"),
      after: Buffer.from("new"),
    }));
    const contents = () => readdirSync(folder).map((name) => readFileSync(path.join(folder, name), "utf8"));
    expect(await save(files).catch(({ message }) => message)).to.include('"b.csv" was changed');
    expect(contents()).to.deep.equal(["old", "edited"]);
    writeFileSync(files[1].path, "old");
    await save(files);
    expect(contents()).to.deep.equal(["new", "new"]);
    remove(folder);
  });

  it("fits a pull request's body, and keeps text as text", () => {
    const outcome = {
      name: "@all <img src=x>",
      source: "a.csv, row 2",
      status: "rewritten",
      changes: ["[x](y)"],
      remarks: [],
    };
    const markdown = pullMarkdown({ outcomes: Array(5000).fill(outcome), files: ["a.csv"] });
    expect(markdown.length).to.be.within(50_000, 60_000);
    expect(markdown).to.include("Rewrote 5000 schedules").and.include("The rest is in");
    expect(markdown.replace(/`[^`]*`/g, "")).not.to.match(/[@<[]/);
  });
});
