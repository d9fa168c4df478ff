/** The parts of the provider that reach Zuora, as far as `gitops/` needs them. Not public. */

export type { Inspection } from "./lifecycle/refresh";
export { Run } from "./lifecycle/run";
export { hostedProviders, type HostedProvider } from "./pulumi/host";
export { InvoiceRemote } from "./remote/invoice/remote";
export type { Zuora } from "./remote/zuora";
export type { Account } from "./zuora/accounts";
export { route, ZuoraClient } from "./zuora/client";
export { isFailure, orMissing, ZuoraError, type FailureKind } from "./zuora/failure";
export { anyReply, isZuoraId } from "./zuora/replies";
export {
  ENVIRONMENTS,
  readSettings,
  type Environment,
  type Settings,
  type StackConfig,
} from "./zuora/settings";
export { REAL_SYSTEM, type System } from "./zuora/system";
