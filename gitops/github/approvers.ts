import { z } from "zod";
import { UserError } from "../../provider/core/errors";
import { quoted } from "../../provider/core/text";
import { unlessGone, type GitHub } from "./api";

export const APPROVERS_FILE = ".github/zuora-approvers";

const LOGIN = /^[a-z\d][\w-]{0,38}$/;

/** In lower case. `ref` must come before the change under review, which could otherwise name its own approver. */
export async function approversAt(github: GitHub, ref: string): Promise<string[]> {
  const file = await unlessGone(
    github.get(`/contents/${APPROVERS_FILE}`, z.object({ content: z.string() }), { ref }),
  );
  const logins = Buffer.from(file?.content ?? "", "base64")
    .toString()
    .replace(/#.*/g, "")
    .split(/[\s,]+/)
    .filter((word) => word !== "")
    .map((word) => word.replace(/^@/, "").toLowerCase());
  const invalid = logins.find((login) => !LOGIN.test(login));
  if (invalid !== undefined) {
    throw new UserError(
      `${APPROVERS_FILE}: ${quoted(invalid)} is not a GitHub login. Name each person: a workflow's token cannot see who is in a team.`,
    );
  }
  return logins;
}
