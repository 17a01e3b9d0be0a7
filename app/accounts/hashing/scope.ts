import type { Hasher } from './hasher.ts'
import type { PasswordStore } from './store.ts'

export interface HashScope {
  hasher: Hasher
  passwords: PasswordStore
}
