import { sha256 } from "../../provider/core/json";
import { groupBy } from "../../provider/core/lists";
import type { ResourceType } from "../../provider/core/pulumi";
import type { Candidate } from "./candidate";
import { comment, LINE_WIDTH, memberLines, stringLiteral } from "./literal";

export interface Resource extends Candidate {
  type: ResourceType;
  id: string;
  number: string;
  accountNumber: string;
  accountCurrency: string;
}

const LONGEST_NAME = LINE_WIDTH - 'new zuora.PaymentSchedule("", {'.length;
const SUFFIX_LENGTH = 6;

const HEADING = [
  "Exported from Zuora. Applying this program adopts the schedules as they are.",
  "From then on, removing a resource cancels or deletes its schedule.",
];

/** Made of what Zuora never changes, so that a later export gives the same name. */
function plainName({ accountNumber, number }: Resource): string {
  return `${accountNumber}-${number}`
    .toLowerCase()
    .replace(/[^a-z\d]+/g, "-")
    .replace(/^-|-$/g, "");
}

/** A schedule has the same name in a program and in a sheet. */
export function named(resources: readonly Resource[]): (Resource & { name: string })[] {
  const namesakes = groupBy(resources, plainName);
  const nameOf = (resource: Resource): string => {
    const name = plainName(resource);
    if (name !== "" && name.length <= LONGEST_NAME && namesakes.get(name)?.length === 1) return name;
    return `${name.slice(0, LONGEST_NAME - SUFFIX_LENGTH - 1)}-${sha256(resource.id).slice(0, SUFFIX_LENGTH)}`;
  };
  return resources.map((resource) => ({ ...resource, name: nameOf(resource) }));
}

export function renderProgram(resources: readonly Resource[]): string {
  if (resources.length === 0) return `${comment("These accounts have no schedule to export.")}\n`;
  const statements = named(resources).map((resource) => [
    `new zuora.${resource.type}(${stringLiteral(resource.name)}, {`,
    ...memberLines(resource.args, resource.remarks),
    "});",
  ]);
  const opening = [...HEADING.map(comment), 'import * as zuora from "pulumi-zuora-schedules";'];
  return `${[opening, ...statements].map((lines) => lines.join("\n")).join("\n\n")}\n`;
}
