import { defineConfig, defineFields } from 'portico'

// Each field shows in the register and profile forms, and on `user.fields`. None needs a migration.
const fields = defineFields({
  first_name: { label: 'First name', autocomplete: 'given-name' },
  middle_initial: {
    label: 'Middle initial',
    validate: (text) => (/^\p{L}\p{M}*\.?$/u.test(text) ? undefined : 'Enter one letter.'),
  },
  last_name: { label: 'Last name', autocomplete: 'family-name' },
  city: { label: 'City', autocomplete: 'address-level2' },
  state: { label: 'State', autocomplete: 'address-level1' },
  country: { label: 'Country', autocomplete: 'country-name' },
})

export default defineConfig({
  name: 'Portico',
  fields,
  jobs: { folder: 'app/jobs' },
})

declare module 'portico' {
  interface Site {
    fields: typeof fields
  }
}
