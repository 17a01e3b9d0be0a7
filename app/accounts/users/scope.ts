import type { Uses } from '../../shared/services.ts'
import type { Caller } from './caller.ts'
import type { UserStore } from './store.ts'

export type UserScope = Uses<'db'> & { caller: Caller; users: UserStore }
