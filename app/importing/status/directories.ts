import type { Status } from './values.ts'

const DISABLED_OR_LOCKED_OUT = 0x2 | 0x10

function readAccountControl(text: string): Status | undefined {
  if (!/^(\d*|0x[\da-f]+)$/i.test(text)) return undefined
  return Number(text) & DISABLED_OR_LOCKED_OUT ? 'suspended' : 'active'
}

function readShell(text: string): Status {
  return /(^|\/)nologin$|\/(false|true|null)$/.test(text) ? 'suspended' : 'active'
}

function readSambaFlags(text: string): Status {
  return /[DL]/.test(text) ? 'suspended' : 'active'
}

/** Active Directory, LDAP and Unix shut an account in codes of their own. */
export function directoryReader(key: string): ((text: string) => Status | undefined) | undefined {
  if (/useraccountcontrol(computed)?$|^uac$/.test(key)) return readAccountControl
  if (/(^|login|user|unix|pw)shell$/.test(key)) return readShell
  return key.endsWith('acctflags') ? readSambaFlags : undefined
}
