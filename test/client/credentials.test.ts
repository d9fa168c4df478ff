import { inspect } from "node:util";
import { expect } from "chai";
import { describe, it } from "mocha";
import { inWorld, payment } from "../support/world";
import { failureOf, isApi, isToken, NEW_SCHEDULE, pinToken, withClient, withServer } from "./support";

const program = { plan: payment(NEW_SCHEDULE) };

describe("the token and the secret", () => {
  it(
    "are in no state, output or report",
    inWorld(async (world) => {
      const token = await pinToken(world.zuora);
      const { output, reports } = await world.apply(program);
      expect(JSON.stringify([output, reports, [...world.state]]))
        .to.include("A00000001")
        .and.not.include(token)
        .and.not.include(world.zuora.env.ZUORA_CLIENT_SECRET);
    }),
  );

  it(
    "are masked when Zuora echoes them",
    inWorld(async (world) => {
      const message = `Bad ${await pinToken(world.zuora)} for ${world.zuora.env.ZUORA_CLIENT_SECRET}`;
      const fault = { kind: "reply", status: 503, headers: { "Retry-After": "9" }, body: { message } };
      world.zuora.injectFault({ when: isApi, times: Infinity, fault });
      const { errors, output } = await world.up(program);
      for (const text of [errors[0], output]) expect(text).to.include("Bad [secret] for [secret]");
    }),
  );

  const awkward = "a b/c=(d)";
  for (const [spelling, echo] of [
    ["as in the form", "a+b%2Fc%3D%28d%29"],
    ["with JSON escapes", "a b\\/c\\u003d(d)"],
  ]) {
    it(
      `are masked when echoed ${spelling}`,
      withClient({ env: { ZUORA_CLIENT_SECRET: awkward } }, async ({ get, fail }) => {
        fail({ kind: "reply", status: 400, body: `{"message": "Bad ${echo}"}` }, 1, isToken);
        expect((await failureOf(get())).message).to.include("Bad [secret] (HTTP 400");
      }),
    );
  }

  it(
    "are nowhere inside the error of a failed connection",
    withClient(async ({ zuora, write, fail }) => {
      const token = await pinToken(zuora);
      fail({ kind: "drop-before" });
      expect(inspect(await failureOf(write()), { depth: null, showHidden: true }))
        .to.include("no answer")
        .and.not.include(token);
    }),
  );

  for (const [name, when] of [
    ["the token request", isToken],
    ["an API request", isApi],
  ] as const) {
    it(
      `do not follow a redirect of ${name}`,
      withClient(async ({ get, fail }) => {
        const received = [];
        const record = (request, response) => response.end(String(received.push(request.url)));
        await withServer(record, async (location) => {
          fail({ kind: "redirect", location }, Infinity, when);
          expect((await failureOf(get())).message).to.include("Redirects are not followed");
        });
        expect(received).to.deep.equal([]);
      }),
    );
  }
});
