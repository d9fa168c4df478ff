const FREE_TEXT_KEY = /^(description|notes|name|\w+__c)$/;

/** A request body with the white space taken from both ends of its free text. */
export function withTrimmedText(value: unknown, key = ""): unknown {
  if (typeof value === "string") return FREE_TEXT_KEY.test(key) ? value.trim() : value;
  if (typeof value !== "object" || value === null || key === "paymentOption") return value;
  if (Array.isArray(value)) return value.map((entry) => withTrimmedText(entry));
  return Object.fromEntries(
    Object.entries(value).map(([name, entry]) => [name, withTrimmedText(entry, name)]),
  );
}
