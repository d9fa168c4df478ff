import { v1Timestamp } from "../tenant/clock";
import type { Audit } from "../tenant/records";

/** Who created and last changed an object, and when. */
export interface AuditView {
  createdById: string;
  createdDate: string;
  updatedById: string;
  updatedDate: string;
}

export function auditView(audit: Audit, timestamp: (moment: string) => string = v1Timestamp): AuditView {
  return {
    createdById: audit.createdById,
    createdDate: timestamp(audit.createdAt),
    updatedById: audit.updatedById,
    updatedDate: timestamp(audit.updatedAt),
  };
}
