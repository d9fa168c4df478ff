import { readFile } from "node:fs/promises";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { automation } from "@pulumi/pulumi";
import type { Emulator } from "../../emulator";
import { plan, planHtml } from "../../gitops";
import { pull } from "../../gitops/pull";
import { callLines, editLines, heading, ledgerLines, previewLines, show } from "./display";
import { EXAMPLES, runExamples, type Edit } from "./examples";
import { PULL_REQUEST } from "./pull-request";

const END_OF_JANUARY = "2027-01-31";
const SHEET = "schedules/plans.csv";

function confirm(what: string, actual: unknown, expected: unknown): void {
  if (isDeepStrictEqual(actual, expected)) return;
  throw new Error(`${what}: expected ${JSON.stringify(expected)}, but found ${JSON.stringify(actual)}.`);
}

/** The life of the examples' schedules. Each step checks that it did what it says. */
export class Story {
  private edits: readonly Edit[] = [];

  constructor(
    private readonly zuora: Emulator,
    private readonly stack: automation.Stack,
    private readonly sheetFolder: string,
  ) {}

  /** Resolves to the pull request's plan, as a page. */
  async tell(): Promise<string> {
    this.stack.workspace.program = this.program;
    heading(`1. It is ${this.zuora.today}. pulumi preview, on examples/{${EXAMPLES.join(",")}}`);
    await this.preview({ create: 11 });

    heading("2. pulumi up makes these calls");
    await this.up();
    confirm("Payment schedules in Zuora", this.zuora.paymentSchedules().length, 9);
    confirm("Invoice schedules in Zuora", this.zuora.invoiceSchedules().length, 1);

    heading(`3. Time passes. By ${END_OF_JANUARY} Zuora has acted on the first items`);
    this.zuora.advanceTo(END_OF_JANUARY);
    show(ledgerLines(this.zuora.collections(), this.zuora.billings()));
    confirm("Payments collected", this.zuora.collections().length, 8);
    confirm("Invoices raised", this.zuora.billings().length, 1);

    heading("4. Collections gives Dunmore more time, in Zuora's UI. zuora-schedules pull rewrites that row");
    await this.editInZuora("A00000007", "2027-03-15", { scheduledDate: "2027-03-29" });
    await this.pull();

    heading("5. A pull request changes three schedules, and a slip in Zuora's UI changes a fourth");
    this.edits = PULL_REQUEST;
    show(PULL_REQUEST.flatMap(editLines));
    await this.editInZuora("A00000004", "2027-04-30", { amount: 3333.3 });
    show(["In Zuora: PA-1041's payment on 2027-04-30 becomes 3,333.30"]);

    heading("6. pulumi preview compares the program with Zuora as it is now");
    await this.preview({ same: 6, update: 5 });
    const page = planHtml(await plan(this.stack));

    heading("7. pulumi up makes these calls, and leaves settled items alone");
    await this.up();
    confirm("Acme's payments", this.itemsOf("A00000001"), [
      "2027-01-15 1000 Processed",
      "2027-02-15 100 Pending",
      "2027-03-15 149.5 Pending",
    ]);

    heading("8. pulumi preview finds nothing left to do");
    await this.preview({ same: 11 });
    return page;
  }

  private readonly program = (): Promise<object> =>
    Promise.resolve(runExamples(this.edits, this.sheetFolder));

  private async preview(expected: automation.OpMap): Promise<void> {
    const { stdout, changeSummary } = await this.stack.preview({ color: "never" });
    show(previewLines(stdout));
    confirm("The preview", changeSummary, expected);
  }

  private async up(): Promise<void> {
    this.zuora.clearRequests();
    await this.stack.up({ parallel: 50 });
    const writes = this.zuora.requests.filter(
      (request) => request.method !== "GET" && request.path !== "/oauth/token",
    );
    show(callLines(writes));
  }

  private async pull(): Promise<void> {
    const rows = async (): Promise<string[]> =>
      (await readFile(path.join(this.sheetFolder, SHEET), "utf8")).trimEnd().split(/\r?\n/);
    const before = await rows();
    const { files } = await pull(this.stack);
    const after = await rows();
    const lines = after.flatMap((row, index) =>
      row === before[index] ? `    ${row}` : [`  - ${before[index] ?? ""}`, `  + ${row}`],
    );
    show([`examples/from-sheet/${SHEET}, in a copy`, ...lines]);
    confirm("The files that pull rewrote", files, [SHEET]);
    confirm("Dunmore's second row", after[2], "dunmore-arrears,A00000007,29 Mar 2027,750.00,Collections");
  }

  private async editInZuora(account: string, date: string, body: object): Promise<void> {
    const schedule = this.zuora.paymentSchedules().find(({ accountNumber }) => accountNumber === account);
    const item = schedule?.items.find(({ scheduledDate }) => scheduledDate === date);
    const { status } = await this.zuora.call("PUT", `/v1/payment-schedule-items/${item?.id ?? ""}`, body);
    confirm("The edit in Zuora", status, 200);
  }

  private itemsOf(account: string): string[] {
    return this.zuora
      .paymentSchedules()
      .filter(({ accountNumber }) => accountNumber === account)
      .flatMap(({ items }) =>
        items.map(({ scheduledDate, amount, status }) => `${scheduledDate} ${amount} ${status}`),
      )
      .sort();
  }
}
