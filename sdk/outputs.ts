import * as pulumi from "@pulumi/pulumi";

/** Undefined where it is unknown. `apply` would never call back for such a value. */
export function valueOf(output: pulumi.Output<string>): Promise<string | undefined> {
  return (output as unknown as { promise(): Promise<string | undefined> }).promise();
}

/**
 * In a preview Pulumi answers for a new or changed dynamic resource with its inputs, so an output named like
 * an argument would hold the argument in its stored form. `status` is no argument, and is unknown just then.
 */
export function onceApplied<T>(status: pulumi.Output<string>, output: pulumi.Output<T>): pulumi.Output<T> {
  return status.apply(() => output);
}

/** The same for the list of items, which state holds as JSON from format 2 on. */
export function itemsOnceApplied<T>(
  status: pulumi.Output<string>,
  items: pulumi.Output<T[]>,
): pulumi.Output<T[]> {
  return onceApplied(status, items).apply((stored: T[] | string) =>
    typeof stored === "string" ? (JSON.parse(stored) as T[]) : stored,
  );
}

/**
 * The names of the fields that hold a secret. Pulumi strips the mark before the provider sees a value, and
 * the provider must know what to hide in its own output and state.
 */
export async function secretFields(args: object): Promise<string[]> {
  const checks: Promise<string | undefined>[] = [];
  const visit = (value: unknown, name: string): void => {
    if (pulumi.Output.isInstance(value) || value instanceof Promise) {
      // A rejection fails the resource by way of the argument itself.
      checks.push(
        pulumi.isSecret(pulumi.output(value)).then(
          (isSecret) => (isSecret ? name : undefined),
          () => undefined,
        ),
      );
    } else if (Array.isArray(value)) for (const member of value) visit(member, name);
    else if (typeof value === "object" && value !== null && !pulumi.Resource.isInstance(value)) {
      const isFreeForm = name === "paymentOption";
      for (const [key, inner] of Object.entries(value))
        visit(inner, isFreeForm || (name === "overrides" && !isPlain(inner)) ? name : key);
    }
  };
  visit(args, "");
  return [...new Set(await Promise.all(checks))].filter((name) => name !== undefined).sort();
}

function isPlain(value: unknown): boolean {
  return !pulumi.Output.isInstance(value) && !(value instanceof Promise);
}
