import type { System } from './system.ts'

export const laravel: System = {
  name: 'laravel',
  signs: [['email', 'password', 'remembertoken', 'name']],
  table: /users$/,
  fullName: 'name',
}
