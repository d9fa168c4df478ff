import { randomUUID } from "node:crypto";
import { z } from "zod";
import { failureOf } from "../../provider/zuora/failure";
import type { WireRequest } from "../../provider/zuora/transport";
import { Wire } from "../../provider/zuora/wire";
import type { Sandbox } from "./sandbox";

const tokenReply = z.object({ access_token: z.string() });

/** The provider's client never repeats a key that was answered, so this uses the layer below it. */
export async function postTwiceWithOneKey(sandbox: Sandbox, url: string, body: object): Promise<void> {
  const { settings, system } = sandbox.zuora.client;
  const wire = new Wire(settings, system);
  const post = async (request: Omit<WireRequest, "method">): Promise<unknown> => {
    sandbox.options.signal?.throwIfAborted();
    const subject = `POST ${request.url}`;
    const reply = await wire.exchange(subject, { ...request, method: "POST" });
    const failure = failureOf(subject, reply);
    if (failure) throw failure;
    return reply.body;
  };

  const form = {
    grant_type: "client_credentials",
    client_id: settings.clientId,
    client_secret: settings.clientSecret,
  };
  const { access_token: token } = tokenReply.parse(
    await post({
      url: "/oauth/token",
      headers: { "Content-Type": "application/x-www-form-urlencoded" },
      body: new URLSearchParams(form).toString(),
    }),
  );
  wire.conceal(token);
  const headers = {
    Authorization: `Bearer ${token}`,
    "Content-Type": "application/json",
    "Idempotency-Key": randomUUID(),
    "Zuora-Entity-Ids": settings.entityId,
    "Zuora-Org-Ids": settings.orgIds,
  };
  const request = { url, headers, body: JSON.stringify(body) };
  await post(request);
  await post(request);
}
