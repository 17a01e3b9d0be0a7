import { expect } from 'vitest'

import { NEW_PASSWORD, PASSWORD } from './passwords.ts'

export { NEW_PASSWORD, PASSWORD }

let count = 0

/** Posts the register form from a new browser. */
export async function tryToRegister(portal, values = {}, client = portal.client()) {
  const username = values.username ?? `member${++count}`
  const password = values.password ?? PASSWORD
  const email = values.email ?? `address${++count}@example.org`
  const form = { username, email, password, password_confirm: password, ...values }
  return { client, username, email, password, page: await client.post('register', form) }
}

export async function register(portal, values, client) {
  const person = await tryToRegister(portal, values, client)
  expect(person.page.errors).toEqual({})
  expect(person.page.status).toBe(200)
  return person
}

export async function tryToLogOn(portal, username, password = PASSWORD, client = portal.client()) {
  const page = await client.post('logon', { username, password })
  return { client, page, isIn: !(await client.user()).isAnonymous }
}

export async function isLoggedOn(client) {
  return (await client.open('profile')).action === 'profile'
}

export async function resetLink(portal, { username, email }) {
  await portal.client().post('emailpw', { username })
  return (await portal.mail(email)).findLast(({ link }) => link.includes('resetpw')).link
}

export function setPassword(page, password = NEW_PASSWORD) {
  return page.submit('Set password', { 'New password': password, 'Repeat new password': password })
}

export function changePassword(client, current = PASSWORD, password = NEW_PASSWORD) {
  return client.post('changepw', {
    current_password: current,
    password,
    password_confirm: password,
  })
}

export function sessionCookie(client) {
  return [...client.cookies].find(([name]) => name.endsWith('_session')) ?? []
}
