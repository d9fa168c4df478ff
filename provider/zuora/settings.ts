import { isTimeZone } from "../core/dates";
import { Refusal } from "../core/errors";
import { isLoopback } from "../core/tenant";
import { quoted } from "../core/text";

export interface Settings {
  baseUrl: string;
  clientId: string;
  clientSecret: string;
  entityId?: string;
  orgIds?: string;
  timeZone?: string;
  maxConcurrency: number;
  noticeDays?: number;
}

export type Environment = Readonly<Record<string, string | undefined>>;

/** Looks a key such as `zuora:baseUrl` up in the stack's configuration. */
export type StackConfig = (key: string) => string | undefined;

export const ENVIRONMENTS: Readonly<Record<string, string>> = {
  "us1-production": "https://rest.na.zuora.com",
  "us1-sandbox": "https://rest.sandbox.na.zuora.com",
  "us2-production": "https://rest.zuora.com",
  "us2-sandbox": "https://rest.apisandbox.zuora.com",
  "us-test": "https://rest.test.zuora.com",
  "eu-production": "https://rest.eu.zuora.com",
  "eu-sandbox": "https://rest.sandbox.eu.zuora.com",
  "eu-test": "https://rest.test.eu.zuora.com",
  "apac-production": "https://rest.ap.zuora.com",
  "apac-test": "https://rest.test.ap.zuora.com",
};

const DEFAULT_CONCURRENCY = 20;

function variableFor(key: string): string {
  return `ZUORA_${key.replace(/[A-Z]/g, "_$&").toUpperCase()}`;
}

function named(key: string): string {
  return `zuora:${key} (${variableFor(key)})`;
}

function present(value: string | undefined): string | undefined {
  return value?.trim() === "" ? undefined : value?.trim();
}

export function readSettings(config: StackConfig, env: Environment): Settings {
  const problems: string[] = [];
  const inConfig = (key: string): string | undefined => present(config(`zuora:${key}`));
  const inEnv = (key: string): string | undefined => present(env[variableFor(key)]);

  const setting = (
    key: string,
    isValid: (value: string) => boolean,
    expected: string,
  ): string | undefined => {
    const value = inConfig(key) ?? inEnv(key);
    if (value !== undefined && !isValid(value))
      problems.push(`${named(key)} is ${quoted(value)}. Set it to ${expected}.`);
    return value;
  };
  const whole = (key: string, min: number, max: number): number | undefined => {
    const inRange = (value: string): boolean =>
      /^\d+$/.test(value) && Number(value) >= min && Number(value) <= max;
    const value = setting(key, inRange, `a whole number from ${min} to ${max}`);
    return value === undefined ? undefined : Number(value);
  };
  // Refresh and destroy get the configuration that state holds, so only the environment can carry a rotated secret.
  const credential = (key: string): string => {
    const value = inEnv(key) ?? inConfig(key);
    if (value === undefined)
      problems.push(`${named(key)} is not set. Take it from an OAuth client in Zuora.`);
    return value ?? "";
  };

  const tenantSource = (inConfig("environment") ?? inConfig("baseUrl")) === undefined ? inEnv : inConfig;
  const settings: Settings = {
    baseUrl: baseUrlOf(tenantSource("environment"), tenantSource("baseUrl"), problems),
    clientId: credential("clientId"),
    clientSecret: credential("clientSecret"),
    entityId: setting("entityId", (value) => /^[\w-]{1,64}$/.test(value), "one entity's id"),
    orgIds: setting(
      "orgIds",
      (value) => /^[\w-]+( *, *[\w-]+)*$/.test(value),
      "ids with commas between",
    )?.replaceAll(" ", ""),
    timeZone: setting("timeZone", isTimeZone, 'the tenant\'s zone, such as "America/Los_Angeles"'),
    maxConcurrency: whole("maxConcurrency", 1, 200) ?? DEFAULT_CONCURRENCY,
    noticeDays: whole("noticeDays", 0, 365),
  };
  if (problems.length > 0) throw new Refusal(problems);
  return settings;
}

function baseUrlOf(environment: string | undefined, baseUrl: string | undefined, problems: string[]): string {
  const refuse = (problem: string): string => {
    problems.push(problem);
    return "";
  };
  const choices = Object.keys(ENVIRONMENTS).join(", ");
  if (environment !== undefined && baseUrl !== undefined) {
    return refuse(`${named("environment")} and ${named("baseUrl")} are both set. Keep one.`);
  }
  if (environment !== undefined) {
    const known = Object.entries(ENVIRONMENTS).find(([name]) => name === environment);
    return (
      known?.[1] ?? refuse(`${named("environment")} is ${quoted(environment)}. Set it to one of ${choices}.`)
    );
  }
  if (baseUrl === undefined) {
    return refuse(
      `No Zuora tenant is set. Set ${named("environment")} to one of ${choices}, or set ${named("baseUrl")}.`,
    );
  }
  // The value is not echoed, since it may hold a password.
  const url = URL.canParse(baseUrl) ? new URL(baseUrl) : undefined;
  if (!url || url.username || url.password || url.search || url.hash || /\/v1\/?$/.test(url.pathname)) {
    return refuse(
      `${named("baseUrl")} must be the API's root, such as https://rest.test.zuora.com, with no /v1, login or query.`,
    );
  }
  if (url.protocol !== "https:" && !(url.protocol === "http:" && isLoopback(url))) {
    return refuse(
      `${named("baseUrl")} must begin with https://. Plain HTTP would expose the secret, so it is for loopback only.`,
    );
  }
  return url.href.replace(/\/+$/, "");
}
