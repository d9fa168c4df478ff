import { z } from "zod";
import { failure, type Reply } from "../api/replies";
import { randomHex, type Machine } from "../machine";
import { API_USER_ID } from "../tenant/tenant";

export const TOKEN_PATH = "/oauth/token";

const tokenRequest = z.object({
  grant_type: z.literal("client_credentials"),
  client_id: z.string(),
  client_secret: z.string(),
});

/** The tenant's one OAuth client. Tokens age in real time, since that is what a client counts in. */
export class OAuth {
  readonly clientId = "e0000000-0000-4000-8000-000000000001";
  clientSecret = "emulator-client-secret";
  private readonly expiryByToken = new Map<string, number>();

  constructor(
    private readonly tenantId: string,
    private readonly lifetimeSeconds: number,
    private readonly machine: Machine,
  ) {}

  issueToken(form: unknown, authorization: string | undefined): Reply {
    const request = tokenRequest.safeParse(form).data;
    if (!request || authorization !== undefined) {
      const message = "Send grant_type, client_id and client_secret as a form, with no Authorization header.";
      return { status: 400, body: { error: "invalid_request", error_description: message } };
    }
    if (request.client_id !== this.clientId || request.client_secret !== this.clientSecret) {
      return { status: 401, body: { error: "invalid_client", error_description: "Bad client credentials" } };
    }
    const token = randomHex(this.machine);
    this.expiryByToken.set(token, this.machine.now() + this.lifetimeSeconds * 1000);
    const body = {
      access_token: token,
      token_type: "bearer",
      expires_in: this.lifetimeSeconds,
      scope: `user.${API_USER_ID} entity.e0000000-0000-4000-8000-0000000000e1 tenant.${this.tenantId}`,
      jti: randomHex(this.machine),
    };
    return { status: 200, body };
  }

  refusalFor(authorization: string | undefined): Reply | undefined {
    const [, token = ""] = /^Bearer (.+)$/i.exec(authorization ?? "") ?? [];
    const isValid = (this.expiryByToken.get(token) ?? -Infinity) > this.machine.now();
    return isValid ? undefined : failure(401, "90000011", "Authentication error");
  }

  expireTokens(): void {
    this.expiryByToken.clear();
  }

  rotateSecret(): void {
    this.clientSecret = `emulator-${randomHex(this.machine)}`;
    this.expireTokens();
  }
}
