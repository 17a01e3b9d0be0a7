import type { User } from '../accounts/user.ts'

/** What a gate is asked about. */
export interface Visit {
  readonly user: User
}

/** Decides who may reach an action. Only `true` lets a request through. */
export type Gate = (visit: Visit) => boolean

/**
 * Lets everyone in.
 *
 * @example
 * static access = anyone
 */
export const anyone: Gate = () => true

/**
 * Lets in whoever is logged on. It is the gate of an action that declares none.
 *
 * @example
 * static access = members
 */
export const members: Gate = ({ user }) => !user.isAnonymous

/**
 * Lets visitors in, and sends a member on to where a logon would have led.
 *
 * @example
 * static access = guests
 */
export const guests: Gate = ({ user }) => user.isAnonymous

/** The gate of an action under `admin/` that declares none. */
export const administrators: Gate = ({ user }) => user.groups.includes('admin')
