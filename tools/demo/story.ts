import { isDeepStrictEqual } from "node:util";
import type { automation } from "@pulumi/pulumi";
import type { Emulator } from "../../emulator";
import { callLines, editLines, heading, ledgerLines, previewLines, show } from "./display";
import { EXAMPLES, runExamples, type Edit } from "./examples";
import { PULL_REQUEST } from "./pull-request";

const END_OF_JANUARY = "2027-01-31";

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
  ) {}

  async tell(): Promise<void> {
    heading(`1. It is ${this.zuora.today}. pulumi preview, on examples/{${EXAMPLES.join(",")}}`);
    await this.preview({ create: 9 });

    heading("2. pulumi up makes these calls");
    await this.up();
    confirm("Payment schedules in Zuora", this.zuora.paymentSchedules().length, 7);
    confirm("Invoice schedules in Zuora", this.zuora.invoiceSchedules().length, 1);

    heading(`3. Time passes. By ${END_OF_JANUARY} Zuora has acted on the first items`);
    this.zuora.advanceTo(END_OF_JANUARY);
    show(ledgerLines(this.zuora.collections(), this.zuora.billings()));
    confirm("Payments collected", this.zuora.collections().length, 8);
    confirm("Invoices raised", this.zuora.billings().length, 1);

    heading("4. A pull request changes three schedules, and a slip in Zuora's UI changes a fourth");
    this.edits = PULL_REQUEST;
    show(PULL_REQUEST.flatMap(editLines));
    await this.mistypeAnAmount();

    heading("5. pulumi preview compares the program with Zuora as it is now");
    await this.preview({ same: 5, update: 4 });

    heading("6. pulumi up makes these calls, and leaves settled items alone");
    await this.up();
    confirm("Acme's payments", this.itemsOf("A00000001"), [
      "2027-01-15 1000 Processed",
      "2027-02-15 100 Pending",
      "2027-03-15 149.5 Pending",
    ]);

    heading("7. pulumi preview finds nothing left to do");
    await this.preview({ same: 9 });
  }

  private readonly program = (): Promise<object> => Promise.resolve(runExamples(this.edits));

  private async preview(expected: automation.OpMap): Promise<void> {
    const { stdout, changeSummary } = await this.stack.preview({ program: this.program, color: "never" });
    show(previewLines(stdout));
    confirm("The preview", changeSummary, expected);
  }

  private async up(): Promise<void> {
    this.zuora.clearRequests();
    await this.stack.up({ program: this.program, parallel: 50 });
    const writes = this.zuora.requests.filter(
      ({ method, path }) => method !== "GET" && path !== "/oauth/token",
    );
    show(callLines(writes));
  }

  private async mistypeAnAmount(): Promise<void> {
    const schedule = this.zuora.paymentSchedules().find(({ accountNumber }) => accountNumber === "A00000004");
    const item = schedule?.items.find(({ scheduledDate }) => scheduledDate === "2027-04-30");
    const { status } = await this.zuora.call("PUT", `/v1/payment-schedule-items/${item?.id ?? ""}`, {
      amount: 3333.3,
    });
    confirm("The edit in Zuora", status, 200);
    show(["In Zuora: PA-1041's payment on 2027-04-30 becomes 3,333.30"]);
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
