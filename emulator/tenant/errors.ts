/** The last two digits of a Zuora error code. */
export const Category = {
  authentication: 11,
  badValue: 20,
  unknownField: 21,
  missingField: 22,
  missingParameter: 23,
  badQuery: 27,
  businessRule: 30,
  notFound: 40,
  unsupported: 45,
  locked: 50,
  malformedJson: 90,
} as const;

export type Category = (typeof Category)[keyof typeof Category];

/** A refusal, which reaches the client in Zuora's error envelope. */
export class ZuoraError extends Error {
  constructor(
    readonly category: Category,
    message: string,
  ) {
    super(message);
  }
}

export function badValue(message: string): ZuoraError {
  return new ZuoraError(Category.badValue, message);
}

export function missingField(field: string): ZuoraError {
  return new ZuoraError(Category.missingField, `The field '${field}' is required.`);
}

export function brokenRule(message: string): ZuoraError {
  return new ZuoraError(Category.businessRule, message);
}

export function found<Row>(row: Row | undefined, key: string): Row {
  if (row === undefined) throw new ZuoraError(Category.notFound, `Cannot find entity by key: '${key}'.`);
  return row;
}
