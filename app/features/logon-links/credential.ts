import type { CredentialKind } from '../credentials/scope.ts'
import type { LogonLinkSettings } from './settings.ts'

export function logonLinkCredential({ logonLinks }: LogonLinkSettings): CredentialKind {
  return { canLogOn: async ({ emailVerified }) => logonLinks && emailVerified }
}
