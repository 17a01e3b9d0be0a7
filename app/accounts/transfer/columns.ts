import { columnKey } from './table.ts'

/** What a column can stand for, with its usual names. The first that a file has is taken. */
export const USUAL_NAMES = {
  username: [
    'username',
    'login',
    'loginname',
    'user',
    'userlogin',
    'logon',
    'accountname',
    'account',
  ],
  email: ['email', 'emailaddress', 'mail', 'useremail', 'mailaddress'],
  password: [
    'passwordhash',
    'encryptedpassword',
    'passworddigest',
    'hashedpassword',
    'password',
    'passwd',
    'passw',
    'pass',
    'pwd',
    'hash',
    'userpass',
  ],
  groups: ['groups', 'group', 'groop'],
  verified: ['emailverified', 'verified', 'confirmedat'],
  active: ['isactive', 'active', 'enabled'],
  locked: ['lockedat', 'locked', 'disabled', 'banned', 'suspended'],
  created: ['createdat', 'datejoined', 'created'],
}

export type Role = keyof typeof USUAL_NAMES

export function isRole(name: string): name is Role {
  return Object.hasOwn(USUAL_NAMES, name)
}

/** Whether these cells are a header: one of them names the user or the email. */
export function isHeader(cells: string[], mapped: readonly string[]): boolean {
  const known = [...USUAL_NAMES.username, ...USUAL_NAMES.email, ...mapped.map(columnKey)]
  return cells.some((cell) => known.includes(columnKey(cell)))
}
