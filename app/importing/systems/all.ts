import { OLD_SCHEMES } from '../../accounts/hashing/formats.ts'
import { didYouMean } from '../../shared/setup-error.ts'
import { columnKey, ImportError } from '../table.ts'
import { aspnet } from './aspnet.ts'
import { auth0 } from './auth0.ts'
import { clerk } from './clerk.ts'
import { discourse } from './discourse.ts'
import { django } from './django.ts'
import { drupal } from './drupal.ts'
import { firebase } from './firebase.ts'
import { joomla } from './joomla.ts'
import { keycloak } from './keycloak.ts'
import { laravel } from './laravel.ts'
import { ldap } from './ldap.ts'
import { phpbb } from './phpbb.ts'
import { spring } from './spring.ts'
import { supabase } from './supabase.ts'
import type { System } from './system.ts'
import { wordpress } from './wordpress.ts'

/** The first whose signs fit is taken. Those that are written out here need no more than that. */
export const SYSTEMS: System[] = [
  {
    name: 'portico',
    signs: [['mustchangepassword', 'passwordchangedat', 'status']],
    map: { username: 'username', groups: 'groups' },
  },
  { name: 'cgi-portal', signs: [['user', 'passw']], schemes: ['cgi-portal-md5'] },
  { name: 'user-simple', signs: [['login', 'passwd', 'sessionexp']], schemes: ['user-simple-md5'] },
  {
    name: 'authen-users',
    signs: [['groop', 'gukey']],
    schemes: OLD_SCHEMES.filter((name) => name.startsWith('authen-users')),
  },
  wordpress,
  drupal,
  joomla,
  phpbb,
  django,
  aspnet,
  keycloak,
  auth0,
  firebase,
  supabase,
  clerk,
  ldap,
  discourse,
  laravel,
  spring,
  { name: 'devise', signs: [['encryptedpassword']] },
  { name: 'better-auth', signs: [['providerid', 'accountid']] },
  // Its table is each site's own, and its hashes say what they are.
  { name: 'flask' },
  { name: 'cgi-authen-simple' },
  { name: 'web-authenticate' },
  { name: 'cgi-builder-auth', schemes: ['des-crypt', 'cgi-builder-auth-md5'] },
  { name: 'htpasswd', schemes: ['des-crypt', 'cgi-builder-auth-md5'] },
]

/** The one that `--from` names, or else the one that these columns show. */
export function systemOf(columns: string[], named?: string): System | undefined {
  const keys = columns.map(columnKey)
  if (!named)
    return SYSTEMS.find(({ signs }) =>
      signs?.some((list) => list.every((sign) => keys.includes(sign))),
    )
  const system = SYSTEMS.find(({ name }) => name === named)
  if (system) return system
  const names = SYSTEMS.map(({ name }) => name)
  throw new ImportError(
    `--from is "${named}".${didYouMean(named, names)} Use one of ${names.join(', ')}.`,
  )
}
