import { isObject, type Json, type JsonObject } from "../../core/json";

type Respelling = (body: JsonObject) => JsonObject;

interface Spelling {
  body: JsonObject;
  /** Records that Zuora took this one. */
  accept: () => void;
}

function each(value: Json | undefined, change: (member: Json) => Json): Json | undefined {
  return Array.isArray(value) ? ([] as Json[]).concat(...value.map(change)) : value;
}

const onItemsToo =
  (respell: Respelling): Respelling =>
  (body) =>
    respell({ ...body, items: each(body.items, (item) => (isObject(item) ? respell(item) : item)) });

/** Where Zuora's reference, its older editions and its own client disagree. The body as planned has the reference's form. */
const RESPELLINGS: Respelling[] = [
  (body) => {
    const asObjects = (ids: Json | undefined): Json | undefined => each(ids, (paymentId) => ({ paymentId }));
    return {
      ...body,
      linkPayments: asObjects(body.linkPayments),
      unlinkPayments: asObjects(body.unlinkPayments),
    };
  },
  onItemsToo((body) =>
    typeof body.runHour === "string" && body.runHour !== ""
      ? { ...body, runHour: Number(body.runHour) }
      : body,
  ),
  onItemsToo((body) => ({
    ...body,
    paymentOption: each(body.paymentOption, (option) =>
      isObject(option) && isObject(option.detail)
        ? Object.entries(option.detail).map(([key, value]) => ({ ...option, detail: { key, value } }))
        : option,
    ),
  })),
  // Where the tenant has standalone payments they are the default, and a billing document needs them off.
  (body) => ((body.billingDocument ?? body.billingDocuments) ? { standalone: false, ...body } : body),
];

/** The ways to spell a request that Zuora may want, with the one that it last accepted first. */
export class Spellings {
  private readonly accepted = new Set<Respelling>();

  of(body: JsonObject): Spelling[] {
    const plain = JSON.stringify(body);
    const relevant = RESPELLINGS.filter((respell) => JSON.stringify(respell(body)) !== plain);
    const choices = relevant.reduce<Respelling[][]>(
      (lists, respell) => {
        const [without, including] = [lists, lists.map((list) => [...list, respell])];
        return this.accepted.has(respell) ? [...including, ...without] : [...without, ...including];
      },
      [[]],
    );
    return choices.map((chosen) => ({
      body: chosen.reduce((result, respell) => respell(result), body),
      accept: () => {
        for (const respell of relevant) this.accepted[chosen.includes(respell) ? "add" : "delete"](respell);
      },
    }));
  }
}
