import { z } from "zod";
import { isObject, type JsonObject } from "../core/json";
import { fieldsIn, type FieldTable } from "../rules/field-table";

/** A record of Zuora's: the named properties, and under `fields` those of the table and the custom ones. */
export function recordWith<Shape extends z.ZodRawShape>(
  table: FieldTable,
  shape: Shape,
): z.ZodType<z.infer<z.ZodObject<Shape>> & { fields: JsonObject }> {
  const withFields = (record: unknown): unknown => {
    if (!isObject(record)) return record;
    const fields = fieldsIn(table, record);
    for (const name in record) if (name.endsWith("__c") && record[name] !== null) fields[name] = record[name];
    return { ...record, fields };
  };
  return z.preprocess(withFields, z.object({ ...shape, fields: z.custom() })) as never;
}
