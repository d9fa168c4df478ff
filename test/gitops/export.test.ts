import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { runInNewContext } from "node:vm";
import { read as readXlsx } from "@e965/xlsx";
import { expect } from "chai";
import fc from "fast-check";
import { describe, it } from "mocha";
import { format } from "prettier";
import ts from "typescript";
import { SWITCHES } from "../../emulator";
import { declareSchedules, exportProgram } from "../../gitops/export";
import { accountsIn } from "../../gitops/export/accounts-file";
import { exportCommand } from "../../gitops/export/command";
import { renderSheets, sheetObstacle } from "../../gitops/export/sheets";
import { addDays } from "../../provider/core/dates";
import { canonicalInputs } from "../../provider/core/inputs";
import { bookOf, programOf } from "../sheets/support";
import { inWorld, routesOf, writesIn } from "../support/world";

const ACCOUNT = "A00000001";
const BILLED = "A00000003";
const MONTHLY = { startDate: "2027-01-15", period: "Monthly", occurrences: 4, amount: 100 };
const IMPORT = 'import * as zuora from "pulumi-zuora-schedules";';

/** Notices that state a fact about the schedule, however it is declared. */
const FACTS =
  /^(payment-failed|partly-paid|paid-twice|amount-adjusted|cancel-date-set|next-run-date-set|document-.*)$/;

/** Runs generated source, in a context that has nothing but the two classes. */
function evaluate(source) {
  const program = {};
  const recorder = (type) =>
    function (name, args) {
      expect(program).not.to.have.property(name);
      program[name] = { type, args: JSON.parse(JSON.stringify(args)) };
    };
  const zuora = {
    PaymentSchedule: recorder("PaymentSchedule"),
    InvoiceSchedule: recorder("InvoiceSchedule"),
  };
  runInNewContext(source.replace(IMPORT, ""), { zuora });
  return program;
}

/** Applies a program to a stack with no state: no write, no refusal, no avoidable notice and an empty preview. */
async function expectAdopted(world, program, shown) {
  const start = world.zuora.requests.length;
  world.state.clear();
  const up = await world.up(program);
  expect(up.errors, shown).to.deep.equal([]);
  const preview = await world.expectNoChanges(program);
  expect(writesIn(world.zuora.requests.slice(start)), shown).to.deep.equal([]);
  const notices = [up, preview].flatMap(({ reports }) =>
    Object.values(reports).flatMap(({ notices }) => notices),
  );
  expect(
    notices.filter(({ code }) => !FACTS.test(code)),
    shown,
  ).to.deep.equal([]);
}

/** Exports as sheets, reads those and applies them. */
async function adoptSheets(world, format, accounts = [ACCOUNT, BILLED]) {
  const { resources, ...result } = await declareSchedules({ accounts, env: world.zuora.env }, (one) =>
    sheetObstacle(one, format),
  );
  const files = Object.fromEntries(renderSheets(resources, format));
  const program = resources.length === 0 ? {} : programOf(bookOf(files));
  await expectAdopted(world, program, JSON.stringify(program));
  return { ...result, files, program };
}

/** Exports as tidy source, and applies that. */
async function adopt(world, accounts = [ACCOUNT, BILLED]) {
  const result = await exportProgram({ accounts, env: world.zuora.env });
  expect(result.program).to.equal(await format(result.program, { parser: "typescript" }));
  const program = evaluate(result.program);
  await expectAdopted(world, program, result.program);
  const [first] = Object.values(program);
  const { adopt: _adopt, accountNumber: _number, accountKey: _key, ...args } = first?.args ?? {};
  // Both flags are declared wherever Zuora shows them, and have a test of their own.
  for (const flag of ["standalone", "invoiceSeparately"]) if (args[flag] === false) delete args[flag];
  return { ...result, resources: program, args };
}

const create = (world, terms) =>
  world.inZuora("POST", "/v1/payment-schedules", { accountNumber: ACCOUNT, ...terms });
const edit = (world, date, body) =>
  world.inZuora("PUT", `/v1/payment-schedule-items/${world.itemOn(date).id}`, body);
const close = (world, date, how) =>
  world.inZuora("PUT", `/v1/payment-schedule-items/${world.itemOn(date).id}/${how}`);
const reterm = (world, body) => world.inZuora("PUT", `/v1/payment-schedules/${world.payment.id}`, body);
const bill = (world, body) =>
  world.inZuora("POST", "/v1/invoice-schedules", { accountKey: BILLED, orders: ["O-00001446"], ...body });

describe("export of a recurring schedule", () => {
  const terms = { ...MONTHLY, amount: "100.00" };
  const histories = {
    "is its terms": [async () => undefined, terms],
    "lists a skipped date": [(w) => close(w, "2027-02-15", "skip"), { ...terms, skip: ["2027-02-15"] }],
    "skips a cancelled date and counts one payment less": [
      (w) => close(w, "2027-02-15", "cancel"),
      { ...terms, occurrences: 3, skip: ["2027-02-15"] },
    ],
    "ends early where it was cancelled from a date": [
      (w) => w.inZuora("PUT", `/v1/payment-schedules/${w.payment.id}/cancel`, { cancelDate: "2027-03-01" }),
      { ...terms, occurrences: 2 },
    ],
    "overrides an edited item under its original date": [
      (w) => edit(w, "2027-02-15", { scheduledDate: "2027-09-01", amount: 0.3, runHour: 9 }),
      { ...terms, overrides: { "2027-02-15": { scheduledDate: "2027-09-01", amount: "0.30", runHour: 9 } } },
    ],
    "tells apart two items on one date": [
      (w) => edit(w, "2027-02-15", { scheduledDate: "2027-03-15", description: "late" }),
      { ...terms, overrides: { "2027-02-15": { scheduledDate: "2027-03-15", description: "late" } } },
    ],
    "has the new terms, and overrides for what was paid on the old": [
      async (w) => {
        w.zuora.advanceTo("2027-01-20");
        await reterm(w, { period: "Weekly", periodStartDate: "2027-03-01", amount: 25 });
      },
      {
        ...{ startDate: "2027-02-22", period: "Weekly", occurrences: 4, amount: "25.00" },
        overrides: { "2027-02-22": { scheduledDate: "2027-01-15", amount: "100.00" } },
      },
    ],
    "counts linked and failed items, and declares no link": [
      async (w) => {
        await edit(w, "2027-03-15", {
          linkPayments: [w.zuora.addPayment({ accountNumber: ACCOUNT, amount: 100 }).id],
        });
        w.zuora.declinePayments(ACCOUNT, "card declined");
        w.zuora.advanceTo("2027-01-20");
      },
      terms,
    ],
    "keeps an overdue item where it is": [
      async (w) => {
        w.zuora.advanceTo("2027-02-20");
        w.zuora.setItemStatus(w.itemOn("2027-01-15").id, "Pending");
      },
      terms,
    ],
  };
  for (const [title, [history, expected]] of Object.entries(histories)) {
    it(
      title,
      inWorld(async (world) => {
        await create(world, MONTHLY);
        await history(world);
        expect((await adopt(world)).args).to.deep.equal(expected);
      }),
    );
  }

  it(
    "is a total where the last payment has the remainder",
    inWorld(async (world) => {
      await create(world, { ...MONTHLY, occurrences: 7, amount: undefined, totalAmount: 100 });
      world.zuora.advanceTo("2027-03-20");
      expect((await adopt(world)).args).to.deep.equal({
        startDate: "2027-01-15",
        period: "Monthly",
        occurrences: 7,
        totalAmount: "100.00",
      });
    }),
  );

  const monthEnds = {
    recover: { startDate: "2026-12-31" },
    drift: {
      startDate: "2026-12-28",
      overrides: {
        "2026-12-28": { scheduledDate: "2026-12-31" },
        "2027-01-28": { scheduledDate: "2027-01-31" },
      },
    },
    "last-day": { startDate: "2026-12-31" },
  };
  for (const [rule, expected] of Object.entries(monthEnds)) {
    it(
      `follows month ends that ${rule}`,
      inWorld({ switches: { monthEnds: rule } }, async (world) => {
        await create(world, { ...MONTHLY, startDate: "2026-12-31", occurrences: 8 });
        await create(world, { ...MONTHLY, startDate: "2027-04-30", occurrences: 8 });
        expect((await adopt(world)).args).to.deep.equal({ ...terms, occurrences: 8, ...expected });
      }),
    );
  }

  it(
    "says monthEnd where a start in a short month runs on to the 31st",
    inWorld({ switches: { monthEnds: "last-day" } }, async (world) => {
      await create(world, { ...MONTHLY, startDate: "2027-04-30" });
      expect((await adopt(world)).args).to.deep.equal({ ...terms, startDate: "2027-04-30", monthEnd: true });
    }),
  );
});

describe("export", () => {
  /** One of each kind, with every argument that the exporter prints. */
  async function fillTenant(world) {
    const paymentOption = [{ type: "GatewayOptions", detail: { "sec-code": "WEB" } }];
    const shared = { runHour: "9", paymentMethodId: "card-1" };
    await create(world, {
      billingDocument: { number: "INV00000042" },
      Owner__c: "Finance",
      items: [
        { scheduledDate: "2027-01-15", amount: 1000, ...shared },
        { scheduledDate: "2027-02-15", amount: 0.1, ...shared, runHour: "0", Reference__c: "R-2" },
        { scheduledDate: "2027-03-15", amount: 200.2, ...shared },
        { scheduledDate: "2027-04-15", amount: 49.2, ...shared, description: "last" },
        { scheduledDate: "2027-05-15", amount: 5, ...shared },
      ],
    });
    await close(world, "2027-05-15", "cancel");
    await create(world, {
      ...MONTHLY,
      currency: "JPY",
      standalone: true,
      description: "dues",
      paymentOption,
    });
    await close(world, "2027-02-15", "skip");
    await edit(world, "2027-03-15", { amount: 50 });
    const { id } = await bill(world, {
      notes: "rollout",
      invoiceSeparately: true,
      additionalSubscriptionsToBill: ["A-S2", "A-S1"],
      specificSubscriptions: [
        { orderKey: "O-00001446", subscriptionKey: "A-S00001446", chargeNumbers: ["C-00001446"] },
      ],
      scheduleItems: [
        { runDate: "2027-01-10", percentage: 33.3 },
        { name: "Go-live", percentage: 66.7 },
      ],
    });
    world.zuora.advanceTo("2027-01-20");
    await world.inZuora("PUT", `/v1/invoice-schedules/${id}/pause`);
  }

  it(
    "prints a tidy program, whatever the order or spelling of the accounts",
    inWorld(async (world) => {
      await fillTenant(world);
      const { program, exported } = await adopt(world, [BILLED, world.payment.accountId, ACCOUNT]);
      expect(exported).to.deep.equal(["PS-00000001", "PS-00000002", "IS-00000001"]);
      expect(program.slice(program.indexOf(IMPORT))).to.equal(`${IMPORT}

new zuora.PaymentSchedule("a00000001-ps-00000001", {
  adopt: "PS-00000001",
  accountNumber: "A00000001",
  billingDocument: { type: "Invoice", number: "INV00000042" },
  standalone: false,
  paymentMethodId: "card-1",
  runHour: 9,
  customFields: { Owner__c: "Finance" },
  items: [
    { scheduledDate: "2027-01-15", amount: "1000.00" }, // paid
    {
      scheduledDate: "2027-02-15",
      amount: "0.10",
      runHour: 0,
      customFields: { Reference__c: "R-2" },
    },
    { scheduledDate: "2027-03-15", amount: "200.20" },
    { scheduledDate: "2027-04-15", amount: "49.20", description: "last" },
  ],
});

new zuora.PaymentSchedule("a00000001-ps-00000002", {
  adopt: "PS-00000002",
  accountNumber: "A00000001",
  description: "dues",
  standalone: true,
  currency: "JPY",
  paymentOption: [{ type: "GatewayOptions", detail: { "sec-code": "WEB" } }],
  startDate: "2027-01-15",
  period: "Monthly",
  occurrences: 4,
  amount: "100",
  skip: ["2027-02-15"],
  overrides: { "2027-03-15": { amount: "50" } },
});

new zuora.InvoiceSchedule("a00000003-is-00000001", {
  adopt: "IS-00000001",
  accountKey: "A00000003",
  orders: ["O-00001446"],
  specificSubscriptions: [
    {
      orderKey: "O-00001446",
      subscriptionKey: "A-S00001446",
      chargeNumbers: ["C-00001446"],
    },
  ],
  additionalSubscriptionsToBill: ["A-S1", "A-S2"],
  invoiceSeparately: true,
  notes: "rollout",
  paused: true,
  scheduleItems: [
    { runDate: "2027-01-10", percentage: "33.3" }, // billed
    { name: "Go-live", percentage: "66.7" },
  ],
});
`);
    }),
  );

  it(
    "keeps flags that are false, a document that only items name, and the order of undated items",
    inWorld({ switches: { scheduleDocument: "items-only" } }, async (world) => {
      await create(world, { ...MONTHLY, billingDocument: { number: "INV00000042" } });
      const names = ["Pilot", "Go-live", "Acceptance"];
      await bill(world, {
        invoiceSeparately: false,
        scheduleItems: names.map((name, n) => ({ name, amount: n === 0 ? 400 : 200 })),
      });
      for (const program of [(await adopt(world)).resources, (await adoptSheets(world, "csv")).program]) {
        const [payment, invoice] = Object.values(program).map(({ args }) => args);
        expect(payment).to.deep.include({
          standalone: false,
          billingDocument: { type: "Invoice", number: "INV00000042" },
        });
        expect(invoice.invoiceSeparately).to.equal(false);
        expect(invoice.scheduleItems.map(({ name }) => name)).to.deep.equal(names);
      }
    }),
  );

  it(
    "writes sheets that give the same schedules as the program, under the same names",
    inWorld(async (world) => {
      await fillTenant(world);
      const canonical = (program) =>
        Object.fromEntries(Object.entries(program).map(([name, { args }]) => [name, canonicalInputs(args)]));
      const expected = canonical((await adopt(world)).resources);
      const written = [];
      for (const format of ["csv-files", "csv", "xlsx"]) {
        const { files, program } = await adoptSheets(world, format);
        expect(canonical(program)).to.deep.equal(expected);
        written.push(...Object.keys(files));
      }
      expect(written).to.deep.equal([
        "payments.csv",
        "agreements.csv",
        "invoices.csv",
        "schedules.csv",
        "schedules.xlsx",
      ]);
    }),
  );

  it(
    "writes text that a spreadsheet would run or change so that it stays text, and reads it back",
    inWorld(async (world) => {
      const texts = [
        "=1+1",
        "+1",
        "-1",
        "@SUM(A1)",
        "\t=1",
        "'=1",
        "'Tis",
        " padded ",
        "#REF!",
        "007",
        "TRUE",
        'a,"b"\nc\rd',
        "_x0041_",
        `="1"`,
        "1E+5",
        "Total",
      ];
      await create(world, {
        items: texts.map((description, n) => ({
          scheduledDate: addDays("2027-01-15", n),
          amount: 1,
          description,
        })),
      });
      for (const format of ["csv", "xlsx"]) {
        const { files, program } = await adoptSheets(world, format);
        expect(Object.values(program)[0].args.items.map(({ description }) => description)).to.deep.equal(
          texts,
        );
        if (format === "csv") expect(files["schedules.csv"].toString()).not.to.match(/(^|,)"?[=+\-@\t]/m);
        else
          expect(JSON.stringify(readXlsx(files["schedules.xlsx"]).Sheets))
            .to.include('"v":"=1+1"')
            .and.not.include('"f":');
      }
    }),
  );

  it(
    "writes amounts of three decimals so that they need no option, and leaves out what a sheet cannot hold",
    inWorld({ seed: { accounts: [{ accountNumber: "007", currency: "KWD" }] } }, async (world) => {
      await create(world, { ...MONTHLY, accountNumber: "007", amount: 1.255 });
      await create(world, { ...MONTHLY, accountNumber: "007", description: "bell \x07" });
      const { program, leftOut } = await adoptSheets(world, "csv", ["007"]);
      expect(Object.values(program)[0].args).to.include({
        accountNumber: "007",
        amount: "1.255",
        currency: "KWD",
      });
      expect(leftOut.map(({ reason }) => reason).join()).to.match(/^not expressible in a sheet/);
      await create(world, { ...MONTHLY, accountNumber: "007", description: "two\r\nlines" });
      expect((await adoptSheets(world, "csv", ["007"])).exported).to.have.length(2);
      expect((await adoptSheets(world, "xlsx", ["007"])).exported).to.have.length(1);
    }),
  );

  it(
    "prints source that type-checks against the sdk",
    inWorld(async (world) => {
      await fillTenant(world);
      const { program } = await exportProgram({ accounts: [ACCOUNT, BILLED], env: world.zuora.env });
      const file = resolve("exported.ts");
      const options = {
        ...{
          strict: true,
          skipLibCheck: true,
          types: [],
          lib: ["lib.es2023.d.ts"],
          module: ts.ModuleKind.Node16,
        },
        paths: { "pulumi-zuora-schedules": [resolve("sdk/index.ts")] },
      };
      const host = ts.createCompilerHost(options);
      const source = `${program}new zuora.InvoiceSchedule("control", { accountKey: 1, orders: [], scheduleItems: [] });`;
      const compiler = ts.createProgram([file], options, {
        ...host,
        getSourceFile: (name, target) =>
          resolve(name) === file
            ? ts.createSourceFile(name, source, target)
            : host.getSourceFile(name, target),
      });
      const faults = compiler.getSemanticDiagnostics(compiler.getSourceFile(file));
      expect(faults.map(({ start }) => source.slice(start, start + 13))).to.deep.equal(["accountKey: 1"]);
    }),
  );

  it(
    "keeps text from Zuora as text",
    inWorld(async (world) => {
      const text = "\"});throw 1;// ${x} `'\\ */\n\u2028\u001b[2J\u202e <{%red%}> 請求書請求書請求書";
      world.zuora.addAccount({ accountNumber: '"+x+"' });
      await create(world, { ...MONTHLY, accountNumber: '"+x+"', description: text, Owner__c: text });
      await edit(world, "2027-01-15", { amount: 1 });
      world.zuora.setItemStatus(world.itemOn("2027-01-15").id, "Odd\nthrow 2;\u2028throw 3;");
      const { program, args } = await adopt(world, ['"+x+"']);
      expect(args).to.deep.include({ description: text, customFields: { Owner__c: text } });
      expect(program.replaceAll("\n", "")).not.to.match(/[\p{C}\p{Zl}]/u);
    }),
  );

  it(
    "says what it leaves out, and why",
    inWorld(async (world) => {
      const { id } = await create(world, MONTHLY);
      await world.inZuora("PUT", `/v1/payment-schedules/${id}/cancel`, { cancelDate: "2026-12-01" });
      await create(world, { ...MONTHLY, occurrences: 1 });
      await create(world, MONTHLY);
      await create(world, MONTHLY);
      await bill(world, { scheduleItems: [{ runDate: "2027-01-01", amount: 800 }] });
      world.zuora.advanceTo("2027-01-20");
      // The emulator has neither, though a tenant may: a quarterly period, and an item of nothing.
      const body = world.zuora.paymentSchedules();
      body[2].period = "Quarterly";
      body[3].items[1].amount = 0;
      world.zuora.injectFault({
        when: ({ query }) => query.accountId?.[0] === world.payment.accountId,
        fault: { kind: "reply", status: 200, body },
      });
      const { leftOut, resources } = await adopt(world);
      expect(resources).to.deep.equal({});
      expect(leftOut.map(({ schedule, reason }) => `${schedule} ${reason}`)).to.deep.equal([
        "PS-00000001 cancelled",
        "PS-00000002 finished",
        'PS-00000003 not expressible: its period is "Quarterly", and a program has Monthly, Weekly and BiWeekly',
        'PS-00000004 not expressible: overrides["2027-02-15"].amount: "0" must be more than zero',
        "IS-00000001 finished",
      ]);
    }),
  );

  it(
    "keeps a schedule whose optional values a program cannot hold, and says so",
    inWorld(async (world) => {
      await create(world, {
        ...MONTHLY,
        paymentOption: [{ type: "GatewayOptions", detail: { retries: 3 } }],
      });
      const { args, warnings } = await adopt(world);
      expect(args).to.deep.equal({ ...MONTHLY, amount: "100.00" });
      expect(warnings).to.have.length(1);
      expect(warnings[0]).to.match(/^PS-00000001: .*left unmanaged.*paymentOption\[0\].detail.retries/);
    }),
  );

  it(
    "adopts by id where a number is used twice, even on an account that is not exported",
    inWorld({ switches: { duplicateNumber: "accepted" } }, async (world) => {
      for (const accountNumber of ["A00000002", ACCOUNT, BILLED, BILLED, "A00000002"])
        await create(world, { ...MONTHLY, accountNumber, paymentScheduleNumber: `Plan${"X".repeat(60)}` });
      const ids = world.zuora.paymentSchedules().map(({ id }) => id);
      const adopted = async (account) =>
        Object.values((await adopt(world, [account])).resources).map(({ args }) => args.adopt);
      expect(await adopted(ACCOUNT)).to.deep.equal([ids[1]]);
      expect(await adopted(BILLED)).to.have.members([ids[2], ids[3]]);
    }),
  );

  it(
    "warns of a schedule that a stack already manages",
    inWorld(async (world) => {
      await world.apply({ dues: { type: "PaymentSchedule", args: { accountNumber: ACCOUNT, ...MONTHLY } } });
      expect((await adopt(world)).warnings.join()).to.include("a Pulumi stack made it");
    }),
  );

  it(
    "reads past a capped list, and says what it cannot list without Object Query",
    inWorld({ switches: { scheduleListCapped: true } }, async (world) => {
      for (let n = 0; n < 302; n++)
        await create(world, { items: [{ scheduledDate: "2027-01-15", amount: 1 }] });
      await bill(world, { scheduleItems: [{ amount: 800 }] });
      const run = () => exportProgram({ accounts: [ACCOUNT, BILLED], env: world.zuora.env });
      expect((await run()).exported).to.have.length(303);

      world.zuora.switches.objectQuery = "missing";
      const { exported, warnings } = await run();
      expect(exported).to.have.length(300);
      expect(warnings).to.have.length(2);
      expect(warnings[0]).to.match(/^A00000001 may have more than the 300 payment schedules/);
      expect(warnings[1]).to.match(/^Invoice schedules cannot be listed/);
    }),
  );

  it(
    "takes one request for each of many accounts, and a few in bulk",
    inWorld(async (world) => {
      const accounts = Array.from(
        { length: 150 },
        (_, n) => world.zuora.addAccount({ accountNumber: `B${n}` }).accountNumber,
      );
      for (const accountNumber of accounts) await create(world, { ...MONTHLY, accountNumber });
      expect((await exportProgram({ accounts, env: world.zuora.env })).exported).to.have.length(150);
      expect(
        routesOf(world.zuora.requests).filter((route) => route !== "GET /v1/payment-schedules"),
      ).to.have.length(5);
      expect(world.zuora.requests).to.have.length(155);
    }),
  );

  it(
    "names every unknown account, and fails rather than print part of a program",
    inWorld(async (world) => {
      const failure = (accounts) => exportProgram({ accounts, env: world.zuora.env }).catch(String);
      expect(await failure(["A404", ACCOUNT, "A405"])).to.match(
        /"A404" is not in this tenant.*\n.*"A405" is not/,
      );
      expect(await failure([".."])).to.include('account ".." is not an id or a number');
      world.zuora.injectFault({
        when: ({ path }) => path === "/v1/payment-schedules",
        fault: { kind: "rate-limit", window: "day" },
      });
      expect(await failure([ACCOUNT])).to.include("quota is used up");
    }),
  );

  it(
    "takes the tenant from a stack",
    inWorld(async (world) => {
      await create(world, MONTHLY);
      const { ZUORA_BASE_URL: value, ...envVars } = world.zuora.env;
      const stack = { getAllConfig: async () => ({ "zuora:baseUrl": { value } }), workspace: { envVars } };
      expect((await exportProgram({ accounts: [ACCOUNT], stack })).exported).to.deep.equal(["PS-00000001"]);
    }),
  );
});

describe("the export command", () => {
  async function run(world, flags) {
    const [printed, { env }] = [{ stdout: "", stderr: "" }, process];
    process.env = world.zuora.env;
    for (const name of Object.keys(printed))
      process[name].write = (text, done) => ((printed[name] += text), done?.());
    try {
      await exportCommand().parseAsync(flags, { from: "user" });
      return printed;
    } finally {
      for (const name of Object.keys(printed)) delete process[name].write;
      process.env = env;
    }
  }

  it(
    "writes sheets to a folder or a file, and never over one",
    inWorld(async (world) => {
      await create(world, MONTHLY);
      await create(world, { items: [{ scheduledDate: "2027-01-15", amount: 5 }] });
      const folder = mkdtempSync(join(tmpdir(), "export-"));
      const to = (out, ...flags) =>
        run(world, ["-a", ACCOUNT, "--out", join(folder, out), ...flags]).catch(({ message }) => message);
      expect((await to("new/sheets", "--format", "csv")).stderr).to.include("agreements.csv\n");
      expect(readFileSync(join(folder, "new/sheets/payments.csv"), "utf8")).to.equal(
        "\ufeffSchedule,Account,Date,Amount,Standalone,Adopt\r\na00000001-ps-00000002,A00000001,2027-01-15,5.00,FALSE,PS-00000002\r\n",
      );
      rmSync(join(folder, "new/sheets/agreements.csv"));
      expect(await to("new/sheets", "--format", "csv")).to.include("exists, and replacing it could cancel");
      expect(readdirSync(join(folder, "new/sheets"))).to.deep.equal(["payments.csv"]);
      await to("book.xlsx");
      expect(bookOf({ "a.xlsx": readFileSync(join(folder, "book.xlsx")) }).schedules).to.have.length(2);
      expect(await to("book.csv", "--format", "xlsx")).to.include("does not fit the format");
      rmSync(folder, { recursive: true });
    }),
  );

  it(
    "joins flags and a file, prints the program alone on stdout, and the rest on stderr",
    inWorld(async (world) => {
      for (const n of [1, 2, 3, 4, 5])
        await create(world, { ...MONTHLY, occurrences: 1, accountNumber: `A0000000${n}` });
      await close(world, "2027-01-15", "cancel");
      const folder = mkdtempSync(join(tmpdir(), "export-"));
      const file = join(folder, "accounts.csv");
      writeFileSync(file, "A00000005\n");
      const flags = [
        "--account",
        "A00000001",
        "A00000002",
        "-a",
        "A00000003,A00000004",
        "--accounts-file",
        file,
      ];
      const printed = await run(world, flags).finally(() => rmSync(folder, { recursive: true }));
      expect(Object.keys(evaluate(printed.stdout))).to.have.length(4);
      expect(printed.stderr).to.equal(
        "Left out, cancelled:\n  A00000005: PS-00000005\nExported 4 schedules and left out 1.\n",
      );
    }),
  );

  it("reads a list as editors and spreadsheets save it, and refuses what is ambiguous", () => {
    const saved = '\ufeffAccount Number\r\n"A1",,\r\n\r\n# later\r\n A2\t\r\n';
    for (const bytes of [
      Buffer.from(saved),
      Buffer.from(saved, "utf16le"),
      Buffer.from(saved, "utf16le").swap16(),
    ])
      expect(accountsIn(bytes, "list.csv")).to.deep.equal(["A1", "A2"]);
    const reading = (text, encoding) => () => accountsIn(Buffer.from(text, encoding), "list.csv");
    expect(reading("A1\nA2;Acme\n")).to.throw('list.csv, row 2: has 2 columns, beginning with "A2"');
    expect(reading('Account;Account Number;Owed\n"Acme; Inc";A1;1,50\nGlobex;A2;2\n')()).to.deep.equal([
      "A1",
      "A2",
    ]);
    expect(reading('Name,Account Id\n"Acme\nInc",A1\n')()).to.deep.equal(["A1"]);
    const report = "Accounts\n\nAccount No.;Kunde;Saldo\nA1;Müller;1,50\nA2;Groß;2\nTotal;;3,50\n";
    expect(reading(report, "latin1")()).to.deep.equal(["A1", "A2"]);
    expect(reading("Account Id\n4.03E+31\n#REF!\n")).to.throw(
      /cell A2: .*digits are lost.*\n.*cell A3: shows #REF!/,
    );
    expect(reading('Account,Name\nA1,"Acme\nA2,Globex\n')).to.throw("cell B2: opens a quotation mark");
    expect(reading("Account\n")).to.throw("names no account");
  });
});

describe("export of any history", () => {
  const day = fc.integer({ min: 0, max: 200 }).map((days) => addDays("2026-12-28", days));
  const date = fc.oneof(day, fc.constantFrom("2027-01-31", "2027-02-28", "2027-03-31", "2027-04-30"));
  const amount = fc.constantFrom(100, 100, 33.33, 0.07);
  const period = fc.constantFrom("Monthly", "Weekly", "BiWeekly");
  const some = (model) => fc.record(model, { requiredKeys: [], noNullPrototype: true });
  const details = {
    description: fc.string({ unit: fc.constantFrom(..."a \"'\\\né請"), maxLength: 90, size: "max" }),
    paymentGatewayId: fc.constantFrom("gateway-1", "gateway-2"),
    Reference__c: fc.constantFrom("R-1", 7, true),
  };
  const item = fc
    .tuple(fc.record({ scheduledDate: date, amount }), some(details))
    .map(([a, b]) => ({ ...a, ...b }));
  const recurring = fc.tuple(
    fc.record({ startDate: date, period, occurrences: fc.integer({ min: 1, max: 8 }) }),
    fc.oneof(fc.record({ amount }), fc.constant({ totalAmount: 100, standalone: false })),
    some(details),
  );
  const schedule = fc.oneof(
    { weight: 2, arbitrary: recurring.map((parts) => Object.assign({}, ...parts)) },
    { weight: 1, arbitrary: fc.record({ items: fc.array(item, { minLength: 1, maxLength: 6 }) }) },
  );
  const step = (kind, body = fc.constant(undefined)) => fc.tuple(fc.constant(kind), fc.nat(9), body);
  const steps = fc.oneof(
    step("skip"),
    step("cancel"),
    step("link"),
    step("edit", fc.record({ scheduledDate: date })),
    step(
      "edit",
      some({ scheduledDate: date, amount, runHour: fc.nat(23), currency: fc.constant("EUR"), ...details }),
    ),
    step(
      "reterm",
      some({ period, periodStartDate: date, amount, occurrences: fc.integer({ min: 1, max: 9 }) }),
    ),
    step("cancel-from", fc.record({ cancelDate: date })),
    step("status", fc.constantFrom("Pending", "Error", "Processing", "Processed")),
  );
  const history = fc.record({
    schedule,
    before: fc.array(steps, { maxLength: 4 }),
    after: fc.array(steps, { maxLength: 4 }),
  });
  const invoice = fc.record({
    dates: fc.uniqueArray(date, { maxLength: 3 }),
    measure: fc.constantFrom("amount", "percentage"),
    isPaused: fc.boolean(),
    isShrunk: fc.boolean(),
  });
  const switches = fc.record(
    Object.fromEntries(
      Object.entries(SWITCHES).map(([name, { values }]) => [name, fc.constantFrom(...values)]),
    ),
  );

  /** Zuora may refuse a step, which then is no part of the history. */
  async function take(zuora, id, [kind, index, body]) {
    const { items } = zuora.paymentSchedules().find((one) => one.id === id);
    const itemId = items[index % items.length].id;
    const [scheduleUrl, itemUrl] = [`/v1/payment-schedules/${id}`, `/v1/payment-schedule-items/${itemId}`];
    if (kind === "status") return zuora.setItemStatus(itemId, body);
    if (kind === "link")
      return zuora.call("PUT", itemUrl, {
        linkPayments: [zuora.addPayment({ accountNumber: ACCOUNT, amount: 5 }).id],
      });
    const urls = { edit: itemUrl, reterm: scheduleUrl, "cancel-from": `${scheduleUrl}/cancel` };
    return zuora.call("PUT", urls[kind] ?? `${itemUrl}/${kind}`, body);
  }

  async function live(world, { histories, invoice: { dates, measure, isPaused, isShrunk }, today }) {
    const { zuora } = world;
    const ids = [];
    for (const { schedule, before } of histories) {
      ids.push((await create(world, schedule)).id);
      for (const one of before) await take(zuora, ids.at(-1), one);
    }
    const size = measure === "amount" ? 200 : 25;
    const scheduleItems = [0, 1, 2, 3].map((n) => ({ runDate: dates.toSorted()[n], [measure]: size }));
    const { id } = await bill(world, { scheduleItems });
    if (isPaused) await world.inZuora("PUT", `/v1/invoice-schedules/${id}/pause`);
    zuora.advanceTo(today);
    if (isShrunk) zuora.shrinkOrder("O-00001446", 50);
    for (const [n, { after }] of histories.entries()) for (const one of after) await take(zuora, ids[n], one);
    zuora.catchUp();
  }

  it("holds every open schedule, as a program and as sheets, and applies with no write, refusal or avoidable notice", async () => {
    const tenant = fc.record({
      histories: fc.array(history, { minLength: 8, maxLength: 8 }),
      invoice,
      today: day,
      switches,
      sheets: fc.constantFrom("csv", "csv-files", "xlsx"),
    });
    const property = fc.asyncProperty(tenant, (sample) =>
      inWorld({ switches: sample.switches }, async (world) => {
        await live(world, sample);
        const open = world.zuora
          .paymentSchedules()
          .filter(
            ({ status, items }) =>
              status !== "Canceled" && items.some((one) => !/Processed|Canceled/.test(one.status)),
          )
          .map(({ paymentScheduleNumber }) => paymentScheduleNumber);
        const listed = sample.switches.objectQuery === "missing" ? [] : ["IS-00000001"];
        const { exported, leftOut } = await adopt(world);
        expect(exported, JSON.stringify(leftOut)).to.deep.equal([...open, ...listed]);
        const asSheets = await adoptSheets(world, sample.sheets);
        expect(asSheets.exported, JSON.stringify(asSheets.leftOut)).to.deep.equal(exported);
      })(),
    );
    await fc.assert(property, {
      seed: 20261201,
      numRuns: Number(process.env.EXPORT_RUNS ?? 8),
      endOnFailure: true,
    });
  });
});
