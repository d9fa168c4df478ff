import * as pulumi from "@pulumi/pulumi";
import { pathParts, typeToken, type ResourceType } from "../provider/core/pulumi";
import { HIDDEN_INPUT, type HiddenInput } from "../provider/pulumi/hidden-input";
import { assertProviderInstalled } from "./installation";
import { readAheadHint } from "./neighbours";
import { secretFields, valueOf } from "./outputs";
import { sourceOf } from "./source";

/** Pulumi would look for an item by position in what is stored as a map, and `*` would freeze the hiddenInput. */
const IGNORED_BY_PROVIDER = /^(items|scheduleItems)[.[]|^\*$/;

interface Declaration {
  type: ResourceType;
  name: string;
  args: object;
  opts: pulumi.CustomResourceOptions | undefined;
  outputs: string[];
}

/**
 * All the code that state holds. Pulumi runs the stored copy for refresh and destroy, so it only loads the
 * installed package. It is written out, not serialised from a closure, to be the same text in every release.
 */
function stub(type: ResourceType): string {
  return `exports.handler = () => require("pulumi-zuora-schedules/provider").providerFor("${type}");`;
}

/** The arguments for `CustomResource` that make a resource one of the dynamic provider's. */
export function registration(
  declaration: Declaration,
): [string, string, pulumi.Inputs, pulumi.CustomResourceOptions] {
  const { type, name, args, opts = {}, outputs } = declaration;
  if (opts.import !== undefined || opts.id !== undefined) {
    throw new pulumi.RunError(
      `${name}: Pulumi cannot import a dynamic resource. Pass the schedule's id or number as the adopt argument.`,
    );
  }
  assertProviderInstalled();
  const token = typeToken(type);
  const props = {
    ...Object.fromEntries(outputs.map((output) => [output, undefined])),
    ...args,
    [HIDDEN_INPUT]: hiddenInput(token, declaration, opts).then((hidden) => JSON.stringify(hidden)),
    __provider: stub(type),
  };
  const ignoreChanges = opts.ignoreChanges?.filter((path) => !IGNORED_BY_PROVIDER.test(path));
  // Pulumi would delete the schedule before it shows the provider the resource, which looks just like a removal.
  if (opts.replaceWith?.length)
    void pulumi.log.warn(
      `${name}: replaceWith is ignored, because a schedule is replaced only when its own arguments need it.`,
    );
  // Under --replace Pulumi would create first, and two schedules would collect the same money.
  return [token, name, props, { ...opts, ignoreChanges, replaceWith: undefined, deleteBeforeReplace: true }];
}

/** A promise and not an output, which would make the resource depend on its parent and so on its siblings. */
async function hiddenInput(
  token: string,
  { type, name, args }: Declaration,
  opts: pulumi.CustomResourceOptions,
): Promise<HiddenInput> {
  const { parent, aliases = [], ignoreChanges = [] } = opts;
  const { accountNumber, accountId, accountKey } = { ...args } as Record<string, unknown>;
  const isPreview = pulumi.runtime.isDryRun();
  const [hint, secrets, urn, ...former] = await Promise.all([
    readAheadHint(type, accountNumber ?? accountId ?? accountKey),
    secretFields(args),
    ...[pulumi.createUrn(name, token, parent), ...aliasUrns(aliases, name, token, parent)].map(valueOf),
  ]);
  const formerUrns = former.filter((one) => one !== undefined);
  return {
    urn: urn ?? "",
    formerUrns,
    secrets,
    ignored: ignoreChanges.map(pathParts),
    isPreview,
    isRetained: opts.retainOnDelete === true,
    source: sourceOf(args),
    ...hint,
  };
}

function aliasUrns(
  aliases: pulumi.Input<string | pulumi.Alias>[],
  name: string,
  token: string,
  parent?: pulumi.Resource,
): pulumi.Output<string>[] {
  if (parent)
    return pulumi.allAliases(aliases, name, token, parent, (parent as { __name?: string }).__name ?? "");
  return aliases.map((alias) =>
    pulumi.output(alias).apply((old) => {
      if (typeof old === "string") return pulumi.output(old);
      return pulumi.createUrn(old.name ?? name, old.type ?? token, old.parent, old.project, old.stack);
    }),
  );
}

/** Goes by the type alone, since a policy pack asks about an object that has nothing else. */
export function hasType(value: unknown, type: ResourceType): boolean {
  return (value as { __pulumiType?: unknown } | null | undefined)?.__pulumiType === typeToken(type);
}
