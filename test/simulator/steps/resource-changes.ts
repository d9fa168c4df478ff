import { accountOf, isRecurring } from "../oracle/declared";
import { declareAgreement, newArguments, TERMS } from "./declarations";
import { set } from "./program-edits";
import { createByHand } from "./zuora-edits";

// Changes to which resources there are, what they are called, and what they are fixed to.

const kindOf = (args) => (args.scheduleItems ? "milestones" : isRecurring(args) ? "recurring" : "custom");

const onOne = (change) => (sim, random) => {
  const [tag, declaration] = sim.pickDeclared(random);
  if (tag) return change(sim, random, tag, declaration);
};

const CHANGES = {
  add: (sim, random) => declareAgreement(sim, random),
  remove: onOne((sim, _, tag) => sim.undeclare(tag)),
  "swap for a successor": onOne((sim, random, tag, { args }) => {
    sim.undeclare(tag);
    declareAgreement(sim, random, { account: accountOf(args) });
  }),
  "add with a mistyped invoice"(sim, random) {
    const [tag] = declareAgreement(sim, random, { kind: "custom" });
    sim.edit(tag, (args) => {
      args.billingDocument = { number: "INV-TYPO" };
      return "typo";
    });
  },
  "declare again"(sim, random) {
    const [tag, declaration] = sim.pickRemoved(random);
    if (tag) sim.declare(tag, declaration);
  },
  "use a name again"(sim, random) {
    const [tag, declaration] = sim.pickRemoved(random);
    if (!tag) return;
    const [kind, account] = [kindOf(declaration.args), accountOf(declaration.args)];
    sim.declare(tag, { ...declaration, args: newArguments(sim, random, { tag, kind, account }) });
  },
  "rename with an alias": onOne((sim, _, tag, declaration) =>
    sim.declare(tag, {
      ...declaration,
      name: sim.unique("plan"),
      aliases: [declaration.name, ...(declaration.aliases ?? [])],
    }),
  ),
  "rename with no alias": onOne((sim, _, tag, { aliases, ...declaration }) =>
    sim.declare(tag, { ...declaration, name: sim.unique("plan") }),
  ),
  "drop the aliases": onOne((sim, _, tag, { aliases, ...declaration }) => sim.declare(tag, declaration)),
  "give an old name to a new plan": onOne((sim, random, tag, { aliases = [], ...declaration }) => {
    const name = aliases.find((alias) => !sim.stack.state.has(alias));
    if (!name || !sim.stack.state.has(declaration.name)) return;
    sim.declare(tag, declaration);
    sim.forgetThePast();
    declareAgreement(sim, random, {
      name,
      account: accountOf(declaration.args),
      kind: kindOf(declaration.args),
    });
  }),
  account: onOne((sim, _, tag) =>
    sim.edit(tag, (args) => {
      const account = sim.addAccount();
      if (args.orders)
        Object.assign(args, { accountKey: account, orders: args.orders.map(() => sim.addOrder(account)) });
      else args.accountNumber = account;
      if (args.billingDocument) args.billingDocument = { number: sim.addInvoice(account, 5000) };
      return "another account";
    }),
  ),
  "billing document": onOne(
    (sim, random, tag, { args: { accountNumber } }) =>
      accountNumber &&
      sim.edit(tag, (args) => {
        set(
          args,
          "billingDocument",
          args.billingDocument && random.chance(0.5)
            ? undefined
            : { number: sim.addInvoice(accountNumber, 5000) },
        );
        return "another billing document";
      }),
  ),
  "custom or recurring": onOne((sim, random, tag, declaration) => {
    const {
      items,
      startDate,
      period,
      occurrences,
      amount,
      totalAmount,
      skip,
      overrides,
      monthEnd,
      nextDueDate,
      description,
      ...rest
    } = declaration.args;
    if (rest.accountNumber)
      sim.declare(tag, {
        ...declaration,
        args: { ...rest, ...TERMS[items ? "recurring" : "custom"](sim.today, random) },
      });
  }),
  "replace with another": onOne((sim, random, tag, declaration) => {
    const tags = [...sim.declarations.keys()];
    const other = random.pick(tags.slice(0, tags.indexOf(tag)));
    if (other)
      sim.declare(tag, {
        ...declaration,
        [random.pick(["replaceWith", "replaceWith", "dependsOn"])]: [other],
      });
  }),
  "retain on delete": onOne((sim, _, tag, { isRetained, ...declaration }) =>
    sim.declare(tag, isRetained ? declaration : { ...declaration, isRetained: true }),
  ),
  async "declare a schedule that was made by hand"(sim, random) {
    const [tag, { args }] = declareAgreement(sim, random);
    const number = await createByHand(sim, args);
    if (number && random.chance(0.6))
      sim.edit(tag, (edited) => {
        edited.adopt = number;
        return "adopt";
      });
  },
};

export async function changeResources(sim, random) {
  const [, change] = sim.pickEnabled(CHANGES, random);
  await change(sim, random);
}
