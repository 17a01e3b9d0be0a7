import type { GroupScope } from '../../accounts/groups/scope.ts'
import type { Mail } from '../../mail/outbox.ts'
import type { SourceScope } from '../../sources/scope.ts'
import type { MembershipScope } from '../teams/scope.ts'

export type StatusScope = GroupScope & SourceScope & MembershipScope & { mail: Mail }
