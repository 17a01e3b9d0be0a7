// Columns that disable an account are recognised in status/.
import { columnKey } from './table.ts'

const names = (list: string): string[] => list.split(/\s+/)

/** What a column can stand for. A `loose` name often means something else, and its values must fit. */
export const COLUMN_ALIASES = {
  username: {
    sure: names('username loginname userlogin'),
    loose: names('login user logon accountname account'),
  },
  email: {
    sure: names('email emailaddress useremail mailaddress primaryemailaddress primaryemail'),
    loose: names('mail'),
  },
  password: {
    sure: names(`passwordhash encryptedpassword passworddigest hashedpassword password passwd passw
      userpass userpassword`),
    loose: names('pass pwd hash'),
  },
  groups: { sure: names('groups groop groupsname'), loose: names('group') },
  verified: {
    sure: names(
      'emailverified verified confirmedat emailverifiedat emailconfirmed emailconfirmedat',
    ),
    loose: [],
  },
  created: {
    sure: names(`createdat datejoined created createdon createddate datecreated createdtimestamp
      creationdate createdatdate userregistered registeredat registeredon registerdate
      registrationdate dateregistered regdate userregdate joinedat joindate signupdate`),
    loose: [],
  },
}

export type Role = keyof typeof COLUMN_ALIASES

export function isRole(name: string): name is Role {
  return Object.hasOwn(COLUMN_ALIASES, name)
}

/** Whether these cells are a header: one of them names the user or the email. */
export function isHeader(cells: string[], mapped: readonly string[]): boolean {
  const usual = [COLUMN_ALIASES.username, COLUMN_ALIASES.email].flatMap(Object.values).flat()
  const known = new Set([...usual, ...mapped.map(columnKey)])
  return cells.some((cell) => known.has(columnKey(cell)))
}
