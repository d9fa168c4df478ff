/** The most accounts in one group of the hidden input. */
const GROUP_SIZE = 99;

export const payment = (args, options = {}) => ({ type: "PaymentSchedule", args, ...options });
export const invoice = (args, options = {}) => ({ type: "InvoiceSchedule", args, ...options });

export const urnOf = (stack, type, name) =>
  `urn:pulumi:${stack}::billing::pulumi-nodejs:dynamic/zuora:${type}::${name}`;

const accountOf = ({ args }) => args.accountNumber ?? args.accountId ?? args.accountKey;

/** The inputs that the resource classes would register, by name. */
export function inputsOf(program, stack, isPreview) {
  const inputs = new Map();
  for (const type of ["PaymentSchedule", "InvoiceSchedule"]) {
    const peers = Object.entries(program).filter(([, resource]) => resource.type === type);
    const accounts = peers.map(([, resource]) => accountOf(resource));
    const groups = Array.from({ length: Math.ceil(peers.length / GROUP_SIZE) }, (_, n) =>
      [...new Set(accounts.slice(n * GROUP_SIZE, (n + 1) * GROUP_SIZE))].join(),
    );
    for (const [position, [name, resource]] of peers.entries()) {
      const { args, aliases = [], ignored = [], secrets = [], isRetained = false } = resource;
      const [group, account] = [Math.floor(position / GROUP_SIZE), accounts[position]];
      const envelope = {
        urn: urnOf(stack, type, name),
        formerUrns: aliases.map((alias) => urnOf(stack, type, alias)),
        ignored,
        secrets,
        isPreview,
        isRetained,
        count: peers.length,
        accounts: groups.slice(group, group + 2).filter(Boolean),
        sharesAccount: accounts.indexOf(account) !== accounts.lastIndexOf(account),
      };
      inputs.set(name, { ...args, __zuora: JSON.stringify(envelope) });
    }
  }
  return inputs;
}
